/* Frames on a byte stream: a body and its CRC-32, delimited and escaped as in SLIP (RFC 1055).
 * A delimiter never occurs inside a frame, so whatever came before one cannot harm what follows. */
#ifndef FRAME_H
#define FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FRAME_BODY_MAX 500u
#define FRAME_CRC_BYTES 4u
/* The most that one frame takes on the wire: every byte escaped, and a delimiter at each end. */
#define FRAME_WIRE_MAX (2u * (FRAME_BODY_MAX + FRAME_CRC_BYTES) + 2u)

/* Start from zeros. */
typedef struct {
    uint8_t bytes[FRAME_BODY_MAX + FRAME_CRC_BYTES];
    uint16_t length;
    bool escaped;
    bool corrupt;
} frame_parser;

/* Takes the next byte. When it ends a sound frame, returns the length of the body, which stays in
 * parser->bytes, with its CRC after it, until the next call. Otherwise returns 0. */
size_t frame_parse(frame_parser *parser, uint8_t byte);

void frame_send(const uint8_t *body, size_t length, void (*send)(uint8_t));

/* Little-endian, as every number on the wire is. */
static inline uint16_t read_u16(const uint8_t *at) { return (uint16_t)(at[0] | at[1] << 8); }

static inline uint32_t read_u32(const uint8_t *at)
{
    return read_u16(at) | (uint32_t)read_u16(at + 2) << 16;
}

#endif
