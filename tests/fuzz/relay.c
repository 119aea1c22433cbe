/*
 * A host and a terminal, with a whole relayed job between them: negotiation on both sides, the
 * host's user, recognition and recording. If the first byte is odd the terminal meets the menu and
 * the sign-on screen first.
 */
#include "daemon.h"

/* A piece's first byte says what the rest is. A record starts with its opcode. */
enum piece {
    PIECE_HOST_TELNET,
    PIECE_HOST_RECORD,
    PIECE_TERMINAL_TELNET,
    PIECE_TERMINAL_RECORD,
    PIECE_KINDS,
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct reader input = reader_of(data, size);
    struct ends ends = daemon_connect(reader_u8(&input) % 2 == 1 ? "menu" : "relay");

    while (input.left > 0) {
        struct reader piece = next_piece(&input);
        enum piece kind = reader_u8(&piece) % PIECE_KINDS;
        int end = kind <= PIECE_HOST_RECORD ? ends.host : ends.terminal;

        if (kind == PIECE_HOST_TELNET || kind == PIECE_TERMINAL_TELNET) {
            daemon_send(&ends, end, piece);
        } else {
            uint8_t opcode = reader_u8(&piece);

            daemon_send_record(&ends, end, opcode, piece);
        }
    }
    daemon_hang_up(&ends);
    return 0;
}
