/*
 * The stream that makes a terminal show a canvas: see canvas.h.
 *
 * Cells go out in order of position. A short run of nulls or blanks goes as it is, because an
 * order in its place would save a few bytes and cost both ends more work than those.
 */
#include "screen/canvas.h"

#include "stream/build.h"

struct sender {
    const struct canvas *canvas;
    struct buffer *out;
    int address; /* the terminal's */
    int forced;  /* a cell that Start of Field has overwritten with an attribute */
};

/* The cells from `start` up to `end`, which are all nulls or all blanks. */
struct run {
    int start;
    int end;
};

static inline void move_to(struct sender *sender, int position)
{
    const struct screen *screen = &sender->canvas->screen;

    if (sender->address != position || position == BEFORE_FIRST_CELL)
        build_address(sender->out, ORDER_SET_BUFFER_ADDRESS, screen_row(screen, position),
                      screen_column(screen, position));
    sender->address = position;
}

/* Looks at eight cells at a time, for the first run that fills them; else one of none at `end`. */
static struct run next_long_run(const uint8_t *cells, int position, int end)
{
    for (int probe = position; probe + OCTETS <= end; probe += OCTETS) {
        uint64_t word = octets_at(cells + probe, OCTETS);

        if (word != EACH_OCTET(CELL_NULL) && word != EACH_OCTET(EBCDIC_BLANK))
            continue;
        struct run run = {probe, probe};
        while (run.start > position && cells[run.start - 1] == cells[probe])
            run.start--;
        run.end += (int)span_equal(cells + probe, (size_t)(end - probe), cells[probe]);
        return run;
    }
    return (struct run){end, end};
}

static void send_run(struct sender *sender, struct run run)
{
    const struct screen *screen = &sender->canvas->screen;
    uint8_t cell = screen->cells[run.start];
    bool is_forced = sender->forced >= run.start && sender->forced < run.end;

    if (cell == CELL_NULL && sender->canvas->cleared && !is_forced)
        return;
    move_to(sender, run.start);
    build_repeat(sender->out, screen_row(screen, run.end - 1), screen_column(screen, run.end - 1),
                 cell);
    sender->address = run.end;
}

static void send_stretch(struct sender *sender, int position, int end)
{
    const uint8_t *cells = sender->canvas->screen.cells;

    while (position < end) {
        struct run run = next_long_run(cells, position, end);

        if (run.start > position) {
            move_to(sender, position);
            build_cells(sender->out, reader_of(cells + position, (size_t)(run.start - position)));
            sender->address = run.start;
        }
        if (run.end > run.start)
            send_run(sender, run);
        position = run.end;
    }
}

static void send_drawn_cells(struct sender *sender, int position, int end)
{
    const uint8_t *drawn = (const uint8_t *)sender->canvas->drawn;

    while (position < end) {
        int next_due = position <= sender->forced ? smaller(sender->forced, end) : end;

        position += (int)span_equal(drawn + position, (size_t)(next_due - position), false);
        if (position == end)
            return;
        int stop = position + 1;
        stop += (int)span_equal(drawn + stop, (size_t)(end - stop), true);
        send_stretch(sender, position, stop);
        position = stop;
    }
}

static void send_cells(struct sender *sender, int position, int end)
{
    if (sender->canvas->cleared)
        send_stretch(sender, position, end);
    else
        send_drawn_cells(sender, position, end);
}

/* Sends the cells up to the start of the last field, and returns that position. */
static int send_fields(struct sender *sender)
{
    const struct screen *screen = &sender->canvas->screen;
    int position = 0;

    for (int i = 0; i < screen->field_count; i++) {
        const struct screen_field *field = &screen->fields[i];

        send_cells(sender, position, field->start - 1);
        move_to(sender, field->start - 1);
        build_field(sender->out, field->format, field->control,
                    screen_field_attribute(screen, field), field->length);
        sender->address = field->start;
        sender->forced = field->start + field->length;
        position = field->start;
    }
    return position;
}

void canvas_build(const struct canvas *canvas, unsigned cc2, struct buffer *out)
{
    const struct screen *screen = &canvas->screen;
    struct sender sender = {canvas, out, NO_POSITION, NO_POSITION};
    int home = screen_home(screen);
    int position = 0;

    if (canvas->cleared) {
        buffer_grow(out, (size_t)screen_size(screen));
        build_clear(out, screen_is_wide(screen));
    }
    build_write(out, CC1_NONE, cc2);
    if (canvas->fields_changed)
        build_header(out, screen->error_row != 0 ? screen->error_row : screen->rows,
                     screen->attention_keys);
    if (canvas->cleared && screen->first_attribute != 0 && !screen_field_starting(screen, 0)) {
        move_to(&sender, BEFORE_FIRST_CELL);
        buffer_u8(out, screen->first_attribute);
    }
    if (canvas->fields_changed)
        position = send_fields(&sender);
    send_cells(&sender, position, screen_size(screen));
    build_address(out, ORDER_INSERT_CURSOR, screen_row(screen, home), screen_column(screen, home));
}
