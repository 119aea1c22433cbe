/* A trace file, as "gate5250 trace show --orders" prints it. Each piece becomes one of its lines.
 */
#include "surroundings.h"

#include "cli/cli.h"

enum {
    TRACE_MAX = 1 << 20
};

/* A piece that starts with H or C has its bytes put into hex. Any other is the line as it is. */
static void write_line(struct reader piece, struct buffer *out)
{
    if (reader_peek(&piece, 0) == 'H' || reader_peek(&piece, 0) == 'C') {
        buffer_printf(out, "%c ", reader_u8(&piece));
        hex_write(piece, out);
    } else {
        buffer_append(out, piece.next, piece.left);
    }
    buffer_u8(out, '\n');
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct buffer text = buffer_with_limit(TRACE_MAX);

    for (struct reader input = reader_of(data, size); input.left > 0;)
        write_line(next_piece(&input), &text);
    const char *path = scratch_write("trace", buffer_reader(&text));
    require_printable_output();
    command_trace_show(&(struct invocation){.options[OPTION_ORDERS] = "", .arguments = {&path, 1}});
    fflush(stdout);
    buffer_release(&text);
    return 0;
}
