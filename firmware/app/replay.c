#include "replay.h"

#include <string.h>

#include "failure.h"
#include "self_test.h"

#define HEADER_BYTES 3u /* version, type, sequence number */
#define RESULT_BYTES 16u
#define RAW_SAMPLES_MAX 30u /* each may give two, and those must fit a reply */
#define NAME_MAX_BYTES 32u
#define REPLY_FLAG 0x80u
#define START_HASHING 1u
#define WHOLE_SAMPLE 0x80u /* in place of a difference: the next two bytes are the sample */

enum {
    HELLO = 1,
    START = 2,
    SAMPLES = 3,
    CONCLUDE = 4,
    HASHES = 5,
    STOP = 6,
    MARK = 16,
    ASYSTOLE = 17,
    STANDS = 18,
    SELF_CHECK = 19,
    INPUT = 20,
    CONVERT = 21,
    REFUSAL = 0x7F
};

typedef enum {
    ACCEPTED = 0,
    REFUSED_VERSION = 1,
    REFUSED_MALFORMED = 2,
    REFUSED_FAILURE = 3,
    REFUSED_CONFIG = 4,
    REFUSED_NO_STREAM = 5,
    REFUSED_POSITION = 6
} verdict;

static void put(replay_session *session, uint32_t value, unsigned bytes)
{
    for (unsigned i = 0; i < bytes; i++) {
        session->reply[session->reply_length++] = (uint8_t)(value >> (8u * i));
    }
}

static void put_result(replay_session *session, uint32_t samples_taken, const shk_result *result)
{
    put(session, samples_taken, 2);
    put(session, result->advice, 1);
    put(session, result->reason, 1);
    put(session, (uint16_t)result->score, 2);
    put(session, result->count1, 2);
    put(session, result->count2, 2);
    put(session, result->count3, 2);
    put(session, result->rate_bpm, 2);
    put(session, result->amplitude_uv, 2);
}

static verdict greet(replay_session *session)
{
    put(session, failure_current(), 1);
    put(session, failure_detail(), 4);
    put(session, self_test_model_checksum(), 4);
    for (size_t i = 0; i < NAME_MAX_BYTES && session->board_name[i] != '\0'; i++) {
        put(session, (uint8_t)session->board_name[i], 1);
    }
    return ACCEPTED;
}

static verdict start(replay_session *session, const uint8_t *payload, size_t length)
{
    if (length != 7u || (payload[6] & ~START_HASHING) != 0u) {
        return REFUSED_MALFORMED;
    }
    if (failure_stops_replay()) {
        return REFUSED_FAILURE;
    }
    shk_config config = shk_default_config();
    config.method = payload[0];
    config.mains_hz = payload[1];
    config.rail_low_uv = (int16_t)read_u16(payload + 2);
    config.rail_high_uv = (int16_t)read_u16(payload + 4);
    session->hashing = payload[6] == START_HASHING;
    session->position = 0;
    memset(session->hashes, 0, sizeof session->hashes);
    session->holds_detector = true; /* even a refused configuration ends the live analysis */
    session->streaming = shk_init(session->detector, &config) == SHK_OK;
    return session->streaming ? ACCEPTED : REFUSED_CONFIG;
}

static bool ends_on_a_sample(const uint8_t *coded, size_t length)
{
    size_t at = 0;
    while (at < length) {
        at += coded[at] == WHOLE_SAMPLE ? 3u : 1u;
    }
    return at == length;
}

/* Stops early when the reply has no room for another result; the host sends the rest again. */
static uint32_t push_samples(replay_session *session, const uint8_t *coded, size_t length)
{
    uint32_t taken = 0;
    uint16_t sample = 0;
    size_t at = 0;
    while (at < length && session->reply_length + RESULT_BYTES + 2u <= REPLAY_REPLY_MAX) {
        const uint8_t code = coded[at++];
        if (code == WHOLE_SAMPLE) {
            sample = read_u16(coded + at);
            at += 2u;
        } else {
            sample = (uint16_t)(sample + (int8_t)code);
        }
        taken++;
        shk_result result;
        if (shk_push(session->detector, (int16_t)sample, &result)) {
            put_result(session, taken, &result);
        }
        if (session->hashing) {
            shk_probe_hash(session->detector, session->hashes);
        }
    }
    return taken;
}

static verdict take_samples(replay_session *session, const uint8_t *payload, size_t length)
{
    if (length < 4u || !ends_on_a_sample(payload + 4, length - 4u)) {
        return REFUSED_MALFORMED;
    }
    if (read_u32(payload) != session->position) {
        return REFUSED_POSITION;
    }
    const uint32_t taken = push_samples(session, payload + 4, length - 4u);
    session->position += taken;
    put(session, taken, 2);
    return ACCEPTED;
}

static verdict conclude(replay_session *session)
{
    shk_result result;
    if (shk_conclude(session->detector, &result)) {
        put_result(session, 0, &result);
    }
    return ACCEPTED;
}

static verdict give_hashes(replay_session *session)
{
    for (unsigned stage = 0; stage < SHK_PROBE_STAGES; stage++) {
        put(session, session->hashes[stage], 4);
    }
    return ACCEPTED;
}

/* Fails to compile when the stages outgrow a reply. */
typedef char hashes_fit[HEADER_BYTES + 4u * SHK_PROBE_STAGES <= REPLAY_REPLY_MAX ? 1 : -1];

static verdict set_asystole(replay_session *session, uint8_t microvolts)
{
    session->streaming = shk_set_asystole(session->detector, microvolts) == SHK_OK;
    return session->streaming ? ACCEPTED : REFUSED_CONFIG;
}

static verdict start_input(replay_session *session, const uint8_t *payload)
{
    session->converted = 0;
    const shk_status status =
        shk_input_init(&session->input, read_u16(payload), (int32_t)read_u32(payload + 2),
                       (int32_t)read_u32(payload + 6));
    return status == SHK_OK ? ACCEPTED : REFUSED_CONFIG;
}

static verdict convert(replay_session *session, const uint8_t *payload, size_t length)
{
    if (read_u32(payload) != session->converted) {
        return REFUSED_POSITION;
    }
    for (size_t at = 4; at < length; at += 4u) {
        int16_t sample;
        shk_input_put(&session->input, (int32_t)read_u32(payload + at));
        session->converted++;
        while (shk_input_get(&session->input, &sample)) {
            put(session, (uint16_t)sample, 2);
        }
    }
    return ACCEPTED;
}

/* Whether the type is known and the length may be its payload's. */
static bool is_well_formed(uint8_t type, size_t length)
{
    switch (type) {
    case START:
    case SAMPLES:
        return true;
    case MARK:
    case ASYSTOLE:
        return length == 1u;
    case INPUT:
        return length == 10u;
    case CONVERT:
        return length >= 4u && length % 4u == 0u && length <= 4u + 4u * RAW_SAMPLES_MAX;
    case HELLO:
    case CONCLUDE:
    case HASHES:
    case STOP:
    case STANDS:
    case SELF_CHECK:
        return length == 0u;
    default:
        return false;
    }
}

static verdict serve(replay_session *session, uint8_t type, const uint8_t *payload, size_t length)
{
    if (!is_well_formed(type, length)) {
        return REFUSED_MALFORMED;
    }
    if (type != HELLO && type != START && type != STOP && !session->streaming) {
        return REFUSED_NO_STREAM;
    }
    switch (type) {
    case HELLO:
        return greet(session);
    case START:
        return start(session, payload, length);
    case SAMPLES:
        return take_samples(session, payload, length);
    case CONCLUDE:
        return conclude(session);
    case HASHES:
        return give_hashes(session);
    case MARK:
        shk_mark(session->detector, payload[0]);
        return ACCEPTED;
    case ASYSTOLE:
        return set_asystole(session, payload[0]);
    case INPUT:
        return start_input(session, payload);
    case CONVERT:
        return convert(session, payload, length);
    case STANDS:
        put(session, shk_shock_stands(session->detector), 1);
        return ACCEPTED;
    case SELF_CHECK:
        put(session, self_test_again(session->detector), 1);
        return ACCEPTED;
    default:
        replay_abandon(session);
        return ACCEPTED;
    }
}

static void write_reply(replay_session *session, const uint8_t *request, size_t length)
{
    session->reply[0] = REPLAY_VERSION;
    session->reply[1] = request[1] | REPLY_FLAG;
    session->reply[2] = request[2];
    session->reply_length = HEADER_BYTES;
    const verdict outcome =
        request[0] == REPLAY_VERSION
            ? serve(session, request[1], request + HEADER_BYTES, length - HEADER_BYTES)
            : REFUSED_VERSION;
    if (outcome != ACCEPTED) {
        session->reply[1] = REFUSAL | REPLY_FLAG;
        put(session, outcome, 1);
    }
}

bool replay_receive(replay_session *session, uint8_t byte)
{
    const size_t length = frame_parse(&session->parser, byte);
    const uint8_t *const request = session->parser.bytes;
    /* Ignoring replies keeps a line that echoes from talking to itself for ever. */
    if (length < HEADER_BYTES || (request[1] & REPLY_FLAG) != 0u) {
        return false;
    }
    /* SAMPLES and CONVERT cannot be done twice: when a reply was lost, the same reply goes again.
     */
    const uint32_t crc = read_u32(request + length);
    const bool repeated = session->streaming && (request[1] == SAMPLES || request[1] == CONVERT) &&
                          request[2] == session->reply[2] && crc == session->answered_crc;
    if (!repeated) {
        write_reply(session, request, length);
        session->answered_crc = crc;
    }
    frame_send(session->reply, session->reply_length, session->send);
    return true;
}

void replay_abandon(replay_session *session)
{
    session->holds_detector = false;
    session->streaming = false;
}
