/* The screen's cells and fields: see screen.h. */
#include "screen/screen.h"

#include "stream/record.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIELD_TABLE_STEP = 16,
    GRAPHIC_SPANS_MAX = 256,
};

static size_t field_table_size(int count)
{
    return (size_t)(count / FIELD_TABLE_STEP + 1) * FIELD_TABLE_STEP * sizeof(struct screen_field);
}

bool screen_clear(struct screen *screen, bool wide)
{
    struct screen cleared = {
        .rows = wide ? WIDE_ROWS : NARROW_ROWS,
        .columns = wide ? WIDE_COLUMNS : NARROW_COLUMNS,
        .home = NO_POSITION,
        .locked = true,
        .message_light = screen->message_light,
        .asked = screen->asked,
        .observer = screen->observer,
    };

    cleared.cells = calloc(1, (size_t)screen_size(&cleared));
    if (cleared.cells == NULL)
        return false;
    screen_release(screen);
    *screen = cleared;
    return true;
}

bool screen_copy(struct screen *to, const struct screen *from)
{
    struct screen copy = *from;

    copy.graphics = NULL;
    copy.graphic_count = 0;
    copy.cells = malloc((size_t)screen_size(from));
    copy.fields = malloc(field_table_size(from->field_count));
    if (copy.cells == NULL || copy.fields == NULL) {
        screen_release(&copy);
        return false;
    }
    memcpy(copy.cells, from->cells, (size_t)screen_size(from));
    for (int i = 0; i < from->field_count; i++)
        copy.fields[i] = from->fields[i];
    for (int i = 0; i < from->graphic_count; i++)
        screen_add_graphic(&copy, from->graphics[i]);
    screen_release(to);
    *to = copy;
    return true;
}

void screen_release(struct screen *screen)
{
    /* Hidden fields hold passwords. */
    if (screen->cells != NULL)
        explicit_bzero(screen->cells, (size_t)screen_size(screen));
    free(screen->cells);
    free(screen->fields);
    free(screen->graphics);
    *screen = (struct screen){0};
}

/* The index of the first field that starts at `position` or later. */
static int field_index(const struct screen *screen, int position)
{
    int low = 0;
    int high = screen->field_count;

    while (low < high) {
        int middle = (low + high) / 2;

        if (screen->fields[middle].start < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct screen_field *screen_field_starting(const struct screen *screen, int position)
{
    int index = field_index(screen, position);

    if (index == screen->field_count || screen->fields[index].start != position)
        return NULL;
    return &screen->fields[index];
}

enum fault screen_add_field(struct screen *screen, struct screen_field field)
{
    int index = field_index(screen, field.start);
    bool replaces = index < screen->field_count && screen->fields[index].start == field.start;
    int next = index + replaces;

    if (field.start + field.length > screen_size(screen))
        return FAULT_FIELD_PAST_END;
    if (index > 0 &&
        screen->fields[index - 1].start + screen->fields[index - 1].length >= field.start)
        return FAULT_FIELD_ADDRESS;
    if (next < screen->field_count && field.start + field.length >= screen->fields[next].start)
        return FAULT_FIELD_ADDRESS;
    if (!replaces) {
        if (screen->field_count == INPUT_FIELDS_MAX)
            return FAULT_TOO_MANY_FIELDS;
        struct screen_field *fields =
            realloc(screen->fields, field_table_size(screen->field_count));
        if (fields == NULL)
            return FAULT_NO_RESOURCE;
        memmove(&fields[index + 1], &fields[index],
                (size_t)(screen->field_count - index) * sizeof(*fields));
        screen->fields = fields;
        screen->field_count++;
    }
    screen->fields[index] = field;
    return FAULT_NONE;
}

void screen_add_graphic(struct screen *screen, struct screen_span span)
{
    int index = 0;

    while (index < screen->graphic_count && screen->graphics[index].start != span.start)
        index++;
    if (screen->graphics == NULL)
        screen->graphics = malloc(GRAPHIC_SPANS_MAX * sizeof(span));
    if (screen->graphics == NULL || index == GRAPHIC_SPANS_MAX) {
        screen->uncertain = true;
        return;
    }
    screen->graphics[index] = span;
    screen->graphic_count = larger(screen->graphic_count, index + 1);
}

int screen_home(const struct screen *screen)
{
    if (screen->home != NO_POSITION)
        return screen->home;
    for (int i = 0; i < screen->field_count; i++) {
        if (!(screen->fields[i].format & FFW_BYPASS))
            return screen->fields[i].start;
    }
    return 0;
}

uint8_t screen_attribute_at(const struct screen *screen, int position)
{
    while (position >= 0 && !is_attribute(screen->cells[position]))
        position--;
    return position >= 0 ? screen->cells[position] : ATTRIBUTE_NORMAL;
}

int screen_error_row(const struct screen *screen)
{
    bool on_screen = screen->error_row >= 1 && screen->error_row <= screen->rows;

    return on_screen ? screen->error_row : screen->rows;
}

int screen_position(const struct screen *screen, int row, int column)
{
    if (row < 1 || row > screen->rows || column < 1 || column > screen->columns)
        return NO_POSITION;
    return (row - 1) * screen->columns + column - 1;
}

struct screen_image *screen_image_new(const struct screen *screen)
{
    struct screen_image *image = calloc(1, sizeof(*image));

    if (image == NULL || !screen_copy(&image->copy, screen)) {
        free(image);
        return NULL;
    }
    image->saved = buffer_with_limit(RECORD_DATA_MAX);
    return image;
}

void screen_image_free(struct screen_image *image)
{
    if (image == NULL)
        return;
    screen_release(&image->copy);
    buffer_release(&image->saved);
    free(image);
}
