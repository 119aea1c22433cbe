/* What the two programs that test the screen share. */
#ifndef GATE5250_TESTS_UNIT_SCREENS_H
#define GATE5250_TESTS_UNIT_SCREENS_H

#include "unit.h"

#include "screen/canvas.h"
#include "screen/interpret.h"

static inline void assert_same_screen(const struct screen *a, const struct screen *b)
{
    assert_int_equal(a->columns, b->columns);
    assert_memory_equal(a->cells, b->cells, (size_t)screen_size(a));
    assert_int_equal(a->field_count, b->field_count);
    for (int i = 0; i < a->field_count; i++) {
        assert_int_equal(a->fields[i].start, b->fields[i].start);
        assert_int_equal(a->fields[i].length, b->fields[i].length);
        assert_int_equal(a->fields[i].format, b->fields[i].format);
    }
    assert_int_equal(a->attention_keys, b->attention_keys);
}

static inline void send_canvas(const struct canvas *canvas, struct screen *terminal)
{
    struct buffer stream = buffer_with_limit(8182); /* xtn5250's limit, less the header */

    canvas_build(canvas, CC2_UNLOCK, &stream);
    assert_false(stream.failed);
    assert_int_equal(screen_apply(terminal, OPCODE_OUTPUT_ONLY, buffer_reader(&stream)),
                     FAULT_NONE);
    buffer_release(&stream);
}

static inline void assert_redraws(const struct screen *screen)
{
    struct canvas *canvas = canvas_new_redrawing(screen);
    struct screen other = {0};

    assert_true(screen_clear(&other, false));
    send_canvas(canvas, &other);
    assert_same_screen(screen, &other);
    assert_int_equal(screen->cursor, other.cursor);
    screen_release(&other);
    canvas_free(canvas);
}

#endif
