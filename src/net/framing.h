/*
 * Sends a 5250 record as telnet has it: each FF doubled, and closed by IAC EOR. libtelnet would
 * hand it over in pieces, and a record should go out in one write.
 */
#ifndef GATE5250_NET_FRAMING_H
#define GATE5250_NET_FRAMING_H
#include "loop/channel.h"
#include "stream/record.h"

void frame_record(struct reader record, struct buffer *queue);
void channel_send_record(struct channel *channel, struct reader record);

/* The same for a record's data, of at most RECORD_DATA_MAX bytes, which gets its header here. */
void channel_send_record_of(struct channel *channel, enum opcode opcode, struct reader data);

#endif
