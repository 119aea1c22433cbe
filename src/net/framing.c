/* Records on their way out: see framing.h. */
#include "net/framing.h"

#include <libtelnet.h>

static const uint8_t end_of_record[] = {TELNET_IAC, TELNET_EOR};

static void append_doubling(struct buffer *queue, struct reader bytes)
{
    static const uint8_t doubled[] = {TELNET_IAC, TELNET_IAC};

    while (bytes.left > 0) {
        struct reader plain = reader_take_other_than(&bytes, TELNET_IAC);

        buffer_append(queue, plain.next, plain.left);
        if (reader_skip_prefix(&bytes, doubled, 1))
            buffer_append(queue, doubled, sizeof(doubled));
    }
}

void frame_record(struct reader record, struct buffer *queue)
{
    buffer_grow(queue, record.left + sizeof(end_of_record));
    append_doubling(queue, record);
    buffer_append(queue, end_of_record, sizeof(end_of_record));
}

void channel_send_record(struct channel *channel, struct reader record)
{
    frame_record(record, channel_queue(channel));
    channel_send(channel, reader_of(NULL, 0));
}

void channel_send_record_of(struct channel *channel, enum opcode opcode, struct reader data)
{
    struct record_header header = record_header(0, opcode, data.left);
    struct buffer *queue = channel_queue(channel);

    buffer_grow(queue, sizeof(header.bytes) + data.left + sizeof(end_of_record));
    append_doubling(queue, reader_of(header.bytes, sizeof(header.bytes)));
    channel_send_record(channel, data);
}
