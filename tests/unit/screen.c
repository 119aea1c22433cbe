/* The interpreter's commands, orders and faults, and the canvas against the interpreter. */
#include "screens.h"

#include "base/text.h"

#include <stdlib.h>

static enum fault apply_hex(struct screen *screen, const char *hex)
{
    struct buffer bytes = buffer_with_limit(RECORD_DATA_MAX);

    assert_true(hex_read(hex, &bytes));
    enum fault fault = screen_apply(screen, OPCODE_PUT_GET, buffer_reader(&bytes));
    buffer_release(&bytes);
    return fault;
}

/* The codes are the 5494 Functions Reference's, as Wireshark lists them. */
static void faults_have_a_terminals_codes(void **state)
{
    static const struct {
        const char *stream;
        uint32_t code;
    } cases[] = {
        {"0499", 0x10030101},
        {"042001", 0x10030105},
        {"0411000015000200", 0x10050110},
        {"041100", 0x10050121},
        {"04110000111901", 0x10050122},
        {"04110000110205020204c1", 0x10050123},
        {"041100001d4000200000", 0x10050125},
        {"041100001d4000200005"
         "1101031d4000200005",
         0x10050126},
        {"0411000011184e1d4000200003", 0x10050128},
        {"04110000111850c1c2", 0x1005012A},
        {"041100000108", 0x1005012B},
        {"0423051415", 0x1005012C},
        {"04110000120200", 0x1005012D},
        {"041100001d4000400001", 0x10050130},
        {"0440c1", 0x10050131},
    };
    struct screen screen = {0};

    (void)state;
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_true(screen_clear(&screen, false));
        assert_int_equal(apply_hex(&screen, cases[i].stream), cases[i].code);
    }
    screen_release(&screen);
}

static void orders_and_commands(void **state)
{
    struct screen screen = {0};

    (void)state;
    assert_true(screen_clear(&screen, false));
    /* Repeat and erase include their end; transparent data may hold orders. */
    assert_int_equal(apply_hex(&screen, "042000"
                                        "04110008"
                                        "020105c1"
                                        "110102"
                                        "03010302ff"
                                        "1000021104"
                                        "111b84c2"
                                        "141b01"),
                     0);
    assert_memory_equal(screen.cells, "\xC1\x00\x00\x11\x04\x00", 6);
    assert_int_equal(screen.cells[27 * 132 - 1], 0xC2);
    assert_int_equal(screen.cursor, 26 * 132);
    /* Rows 2 to 20 up by 3. */
    assert_int_equal(apply_hex(&screen, "0440"
                                        "04110000"
                                        "110501c5"
                                        "111401c6"
                                        "0423030214"),
                     0);
    assert_int_equal(screen.cells[screen_position(&screen, 2, 1)], 0xC5);
    assert_int_equal(screen.cells[screen_position(&screen, 17, 1)], 0xC6);
    /* CC1 of C0 nulls the modified open field, and only then resets its bit. */
    assert_int_equal(apply_hex(&screen, "0440"
                                        "04110000"
                                        "1d4800200001c1"
                                        "1d6800200001c2"
                                        "1d4000200001c3"
                                        "0411c008"),
                     0);
    assert_memory_equal(screen.cells, "\x20\x00\x20\xC2\x20\xC3\x20", 7);
    assert_int_equal(screen.fields[0].format, 0x4000);
    assert_int_equal(screen.fields[1].format, 0x6800);
    screen_release(&screen);
}

static int below(unsigned *seed, int limit)
{
    return rand_r(seed) % limit;
}

static void scribble(struct canvas *canvas, unsigned *seed)
{
    static const uint8_t cells[] = {0x00, 0x40, 0xC1, 0x27, 0x22, 0xFF};
    int length = 1 + below(seed, 90);
    int position = 1 + below(seed, screen_size(&canvas->screen) - length);

    canvas_erase(canvas, position - 1, length + 2);
    if (below(seed, 2) == 0)
        canvas_add_field(
            canvas, (struct screen_field){(uint16_t)position, (uint16_t)length, 0x4020, 0, 0x24});
    canvas_fill(canvas, position, cells[below(seed, COUNT(cells))], below(seed, length + 1));
    if (below(seed, 9) == 0)
        canvas_set_header(canvas, 24, (uint32_t)below(seed, 1 << 24));
}

static void whatever_is_drawn_arrives_and_can_be_redrawn(void **state)
{
    struct screen terminal = {0};
    unsigned seed = 5250;

    (void)state;
    assert_true(screen_clear(&terminal, false));
    for (int round = 0; round < 2000; round++) {
        struct canvas *canvas =
            round % 20 == 0 ? canvas_new_blank(round % 40 == 0) : canvas_new_over(&terminal);

        for (int strokes = below(&seed, 8); strokes > 0; strokes--)
            scribble(canvas, &seed);
        send_canvas(canvas, &terminal);
        assert_same_screen(&canvas->screen, &terminal);
        assert_redraws(&terminal);
        canvas_free(canvas);
    }
    screen_release(&terminal);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faults_have_a_terminals_codes),
        cmocka_unit_test(orders_and_commands),
        cmocka_unit_test(whatever_is_drawn_arrives_and_can_be_redrawn),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
