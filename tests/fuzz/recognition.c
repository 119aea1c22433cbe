/*
 * Recognition, of any screen among any display files. The first two pieces are the files' source,
 * and each other piece is a host's stream, after which the screen is recognized.
 */
#include "surroundings.h"

#include "recognize/recognize.h"
#include "screen/interpret.h"

static struct screen_index *build_index(struct reader *input, const struct codepage *page)
{
    static const char *libraries[] = {"FUZZ"};
    struct catalog *catalog = catalog_new((struct words){0}, page);

    scratch_write("FIRST.dspf", next_piece(input));
    scratch_write("SECOND.dspf", next_piece(input));
    require(catalog_add_library(catalog, libraries[0], scratch_path(""), false));
    struct screen_index *index =
        screen_index_build(catalog, (struct words){libraries, 1}, (struct words){0}, page);
    catalog_free(catalog);
    return index;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct codepage *page = codepage_find(CCSID_US);
    struct reader input = reader_of(data, size);
    struct recognition_context context = {0};
    struct screen screen = {0};

    discard_log();
    struct recognizer recognizer = {.index = build_index(&input, page)};
    require(screen_clear(&screen, false));
    while (input.left > 0) {
        struct formats formats;

        screen_apply(&screen, OPCODE_PUT_GET, next_piece(&input));
        struct recognition *found = recognize_screen(&recognizer, &screen, page, &context);
        formats_clear(&formats);
        recognition_describe(found, &screen, page, &formats);
        require(utf8_is_valid(reader_of_string(formats.screen)));
        recognition_release(found);
    }
    screen_release(&screen);
    recognizer_forget(&recognizer);
    return 0;
}
