#include "frame.h"

#define END 0xC0u
#define ESCAPE 0xDBu
#define ESCAPED_END 0xDCu
#define ESCAPED_ESCAPE 0xDDu

/* The CRC-32 of zlib and Ethernet. */
static uint32_t crc32(const uint8_t *bytes, size_t length)
{
    uint32_t crc = 0xFFFFFFFFu;
    for (size_t i = 0; i < length; i++) {
        crc ^= bytes[i];
        for (unsigned bit = 0; bit < 8u; bit++) {
            crc = (crc >> 1) ^ (0xEDB88320u & (0u - (crc & 1u)));
        }
    }
    return ~crc;
}

static size_t end_frame(frame_parser *parser)
{
    const bool whole = !parser->corrupt && !parser->escaped && parser->length > FRAME_CRC_BYTES;
    const size_t length = whole ? parser->length - FRAME_CRC_BYTES : 0u;
    parser->length = 0;
    parser->escaped = false;
    parser->corrupt = false;
    return whole && crc32(parser->bytes, length) == read_u32(parser->bytes + length) ? length : 0u;
}

size_t frame_parse(frame_parser *parser, uint8_t byte)
{
    if (byte == END) {
        return end_frame(parser);
    }
    if (parser->escaped) {
        parser->escaped = false;
        if (byte != ESCAPED_END && byte != ESCAPED_ESCAPE) {
            parser->corrupt = true;
        }
        byte = byte == ESCAPED_END ? END : ESCAPE;
    } else if (byte == ESCAPE) {
        parser->escaped = true;
        return 0;
    }
    if (parser->length < sizeof parser->bytes) {
        parser->bytes[parser->length++] = byte;
    } else {
        parser->corrupt = true;
    }
    return 0;
}

static void send_escaped(uint8_t byte, void (*send)(uint8_t))
{
    if (byte == END || byte == ESCAPE) {
        send(ESCAPE);
        send(byte == END ? ESCAPED_END : ESCAPED_ESCAPE);
    } else {
        send(byte);
    }
}

void frame_send(const uint8_t *body, size_t length, void (*send)(uint8_t))
{
    const uint32_t crc = crc32(body, length);
    send(END);
    for (size_t i = 0; i < length; i++) {
        send_escaped(body[i], send);
    }
    for (unsigned i = 0; i < FRAME_CRC_BYTES; i++) {
        send_escaped((uint8_t)(crc >> (8u * i)), send);
    }
    send(END);
}
