/* The header that every 5250 record has, and the startup response, which has its own. */
#ifndef GATE5250_STREAM_RECORD_H
#define GATE5250_STREAM_RECORD_H

#include "base/error.h"
#include "base/text.h"
#include "stream/wire.h"

enum {
    RECORD_HEADER_LENGTH = 10,
    RECORD_LENGTH_MAX = 0xFFFF, /* all that the length field can say */
    RECORD_DATA_MAX = RECORD_LENGTH_MAX - RECORD_HEADER_LENGTH,
};

struct record {
    uint8_t flags;
    uint8_t opcode;
    struct reader data; /* a view of the parsed bytes */
};

bool record_parse(struct reader bytes, struct record *record, struct error *error);
struct record_header {
    uint8_t bytes[RECORD_HEADER_LENGTH];
};

/* `data_length` must not be over RECORD_DATA_MAX. */
struct record_header record_header(unsigned flags, enum opcode opcode, size_t data_length);
void record_build(struct buffer *out, enum opcode opcode, struct reader data);

/* With the flags that only a terminal sets. */
void record_build_flagged(struct buffer *out, unsigned flags, enum opcode opcode,
                          struct reader data);

#define STARTUP_STARTED "I902"
#define STARTUP_DEVICE_IN_USE "8902"
#define STARTUP_WRONG_DEVICE "8903"
#define STARTUP_NO_SUCH_DEVICE "2702"
#define STARTUP_FAILED "8906"

void record_build_startup(struct buffer *out, const char *code, const char *system,
                          const char *device);

struct startup {
    char code[sizeof(STARTUP_STARTED)];
    char device[NAME_SIZE];
};

bool record_is_startup(struct reader bytes);
struct startup record_parse_startup(struct reader bytes);

#endif
