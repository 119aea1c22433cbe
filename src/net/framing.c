/* Records on their way out: see framing.h. */
#include "net/framing.h"

#include <libtelnet.h>
#include <string.h>

enum {
    CHUNK_SIZE = 16384,
    ENDING_ROOM = 4, /* a doubled FF, and the end of the record */
};

void channel_send_record(struct channel *channel, struct reader record)
{
    uint8_t chunk[CHUNK_SIZE + ENDING_ROOM];

    do {
        size_t length = 0;

        while (record.left > 0 && length < CHUNK_SIZE) {
            size_t most = record.left < CHUNK_SIZE - length ? record.left : CHUNK_SIZE - length;
            const uint8_t *command = memchr(record.next, TELNET_IAC, most);
            struct reader piece =
                reader_take(&record, command != NULL ? (size_t)(command - record.next) + 1 : most);

            memcpy(chunk + length, piece.next, piece.left);
            length += piece.left;
            if (command != NULL)
                chunk[length++] = TELNET_IAC;
        }
        if (record.left == 0) {
            chunk[length++] = TELNET_IAC;
            chunk[length++] = TELNET_EOR;
        }
        channel_send(channel, reader_of(chunk, length));
        explicit_bzero(chunk, length);
    } while (record.left > 0);
}
