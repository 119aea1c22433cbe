/* A host's bytes and a user's keys, against the display of "gate5250 connect". */
#include "fuzz.h"

#include "connect/answers.h"
#include "connect/client.h"
#include "connect/keyboard.h"
#include "connect/keymap.h"
#include "connect/script.h"
#include "screen/render.h"

/* A piece's first byte says what the rest is. */
enum piece {
    PIECE_TELNET,
    PIECE_COMMANDS,
    PIECE_KEYS, /* each a stroke, and a value in two bytes */
    PIECE_SCRIPT,
    PIECE_PC_KEYS, /* each a byte that is odd for a function key, and a value in two bytes */
    PIECE_KINDS,
};

static void press_keys(struct station *station, struct reader keys)
{
    while (keys.left > 0) {
        enum stroke stroke = reader_u8(&keys) % STROKE_COUNT;

        keyboard_press(station, (struct keystroke){stroke, reader_u16(&keys)});
        buffer_release(&station->output);
    }
}

/* Nothing that is pasted may press a key that goes to the host. */
static void press_pc_keys(struct station *station, struct reader keys)
{
    struct keymap keymap = {0};

    while (keys.left > 0) {
        bool is_function = reader_u8(&keys) % 2 == 1;
        bool is_pasted = keymap.state >= KEYMAP_PASTING;
        struct keystroke keystroke;

        if (keymap_translate(&keymap, reader_u16(&keys), is_function, &keystroke) !=
            ACTION_KEYSTROKE)
            continue;
        require(!is_pasted || keystroke.stroke != STROKE_AID);
        keyboard_press(station, keystroke);
        buffer_release(&station->output);
    }
}

static void parse_script(struct reader text)
{
    struct script script;
    struct error error;

    script_parse("fuzz", text, &script, &error);
    script_release(&script);
}

/* No control character is ever drawn, and no character of a hidden field. */
static void check_drawing(const struct station *station)
{
    const struct screen *screen = &station->screen;
    struct glyph glyphs[CELLS_MAX];

    require(screen->cursor >= 0 && screen->cursor < screen_size(screen));
    screen_render(screen, station->page, glyphs);
    for (int i = 0; i < screen_size(screen); i++)
        require(glyphs[i].character == 0 || !character_is_control(glyphs[i].character));
    for (int i = 0; i < screen->field_count && screen->error_length == 0; i++) {
        const struct screen_field *field = &screen->fields[i];

        for (int j = 0; j < field->length && screen_field_is_hidden(screen, field); j++)
            require(glyphs[field->start + j].character == ' ');
    }
}

/* The display must take back whatever it saves. */
static void check_save(struct station *station)
{
    struct buffer saved = buffer_with_limit(RECORD_DATA_MAX);
    int fields = station->screen.field_count;
    int cursor = station->screen.cursor;

    answer_save(&station->screen, &saved);
    require(!saved.failed);
    struct record restore = {.opcode = OPCODE_RESTORE_SCREEN, .data = buffer_reader(&saved)};
    require(station_receive(station, &restore) == FAULT_NONE);
    require(station->screen.field_count == fields && station->screen.cursor == cursor);
    buffer_release(&saved);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct query_defaults model = {"IBM-5555-C01", true, true, true};
    static struct tn5250_client client;
    struct reader input = reader_of(data, size);
    bool is_connected = true;
    struct error error;

    require(tn5250_client_start(&client, codepage_find(939), model, "DESK"));
    while (input.left > 0 && is_connected) {
        struct reader piece = next_piece(&input);
        enum piece kind = reader_u8(&piece) % PIECE_KINDS;

        if (kind == PIECE_TELNET) {
            is_connected = tn5250_client_feed(&client, piece, &error);
        } else if (kind == PIECE_COMMANDS) {
            station_receive(&client.station, &(struct record){0, OPCODE_PUT_GET, piece});
            keyboard_resume(&client.station);
        } else if (kind == PIECE_KEYS) {
            press_keys(&client.station, piece);
        } else if (kind == PIECE_PC_KEYS) {
            press_pc_keys(&client.station, piece);
        } else {
            parse_script(piece);
        }
        buffer_release(&client.station.output);
    }
    check_drawing(&client.station);
    check_save(&client.station);
    tn5250_client_finish(&client);
    return 0;
}
