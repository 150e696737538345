/* Replay: answers the host's requests, one reply each. docs/boards.md gives the messages. */
#ifndef REPLAY_H
#define REPLAY_H

#include "frame.h"
#include "shockable_input.h"
#include "shockable_probe.h"

#define REPLAY_VERSION 1u
#define REPLAY_REPLY_MAX 128u

/* Set the first three fields and leave the rest zero. */
typedef struct {
    shk_detector *detector; /* replay's alone while `holds_detector` */
    const char *board_name;
    void (*send)(uint8_t);

    bool holds_detector; /* from START to STOP */
    bool streaming;      /* and that START was accepted */
    bool hashing;
    uint32_t position; /* samples taken since START */
    uint32_t hashes[SHK_PROBE_STAGES];
    shk_input input;
    uint32_t converted; /* samples put since INPUT */

    frame_parser parser;
    uint32_t answered_crc; /* of the request that `reply` answers */
    uint16_t reply_length;
    uint8_t reply[REPLAY_REPLY_MAX];
} replay_session;

/* Takes a byte from the host. Returns true when it ended a request, which is then answered. */
bool replay_receive(replay_session *session, uint8_t byte);

/* Ends the stream, as STOP does. */
void replay_abandon(replay_session *session);

#endif
