/*
 * Plays captures of real IBM i hosts, from the folder $TRACES, to the interpreter. Each screen
 * must read as an independent client rendered it, and must survive being redrawn.
 */
#include "screens.h"

#include "base/text.h"
#include "screen/render.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FILE_MAX = 1 << 20,
    IAC = 0xFF,
    END_OF_RECORD = 0xEF
};

struct capture {
    const char *name;
    int ccsid;
};

static struct buffer read_capture(const char *name, const char *extension)
{
    struct buffer text = buffer_with_limit(FILE_MAX);
    char path[PATH_MAX];

    snprintf(path, sizeof(path), "%s/%s.%s", getenv("TRACES"), name, extension);
    assert_true(buffer_read_file(&text, path));
    return text;
}

/* The host's records, each on a line of its own. Negotiation starts with IAC. */
static bool next_record(struct reader *trace, struct buffer *record)
{
    static char hex[FILE_MAX];
    struct buffer wire = buffer_with_limit(FILE_MAX);
    struct reader line;

    do {
        if (!text_next_line(trace, &line))
            return false;
    } while (!reader_skip_prefix(&line, "H ", 2) || reader_skip_prefix(&line, "ff", 2));
    assert_true(reader_string(&line, hex, sizeof(hex)) && hex_read(hex, &wire));
    buffer_release(record);
    for (struct reader bytes = buffer_reader(&wire); bytes.left > 0;) {
        uint8_t byte = reader_u8(&bytes);

        if (byte != IAC || reader_u8(&bytes) != END_OF_RECORD)
            buffer_u8(record, byte);
    }
    buffer_release(&wire);
    return true;
}

static void describe(const struct screen *screen, int number, int ccsid, struct buffer *text)
{
    struct glyph glyphs[CELLS_MAX];

    buffer_printf(text, "== record %d size %dx%d cursor %d,%d\n", number, screen->rows,
                  screen->columns, screen_row(screen, screen->cursor),
                  screen_column(screen, screen->cursor));
    screen_render(screen, codepage_find(ccsid), glyphs);
    for (int row = 1; row <= screen->rows; row++) {
        glyphs_to_text(glyphs + screen_position(screen, row, 1), screen->columns, text);
        buffer_u8(text, '\n');
    }
}

static void play(void **state)
{
    const struct capture *capture = *state;
    struct buffer trace = read_capture(capture->name, "trace");
    struct buffer expected = read_capture(capture->name, "screens");
    struct buffer actual = buffer_with_limit(FILE_MAX);
    struct buffer bytes = buffer_with_limit(FILE_MAX);
    struct reader rest = buffer_reader(&trace);
    struct screen screen = {0};

    assert_true(screen_clear(&screen, false));
    for (int number = 1; next_record(&rest, &bytes); number++) {
        struct record record;
        struct error error;

        assert_true(record_parse(buffer_reader(&bytes), &record, &error));
        screen.read = 0;
        assert_int_equal(screen_apply(&screen, record.opcode, record.data), FAULT_NONE);
        if (screen.read != 0)
            describe(&screen, number, capture->ccsid, &actual);
        /* A redraw breaks up the mark of STRPCCMD, on purpose. */
        if (strstr(capture->name, "pccmd") == NULL)
            assert_redraws(&screen);
    }
    assert_string_equal(buffer_string(&actual), buffer_string(&expected));
    screen_release(&screen);
    buffer_release(&trace);
    buffer_release(&expected);
    buffer_release(&actual);
    buffer_release(&bytes);
}

int main(void)
{
#define CAPTURE(file, ccsid) \
    { \
        .name = (file), .test_func = play, .initial_state = &(struct capture) \
        { \
            file, ccsid \
        } \
    }
    const struct CMUnitTest tests[] = {
        CAPTURE("v75-signon", 37),       CAPTURE("v75-autosignon-menu", 37),
        CAPTURE("login-user-tasks", 37), CAPTURE("v76-dds-save", 37),
        CAPTURE("dbcs-pccmd", 939),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
