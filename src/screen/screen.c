/* The screen's cells and fields: see screen.h. */
#include "screen/screen.h"

#include "stream/record.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIELD_TABLE_STEP = 32,
    GRAPHIC_SPANS_MAX = 256,
};

static bool make_room_for_fields(struct screen *screen, int count)
{
    if (count <= screen->field_room)
        return true;
    int room = (count + FIELD_TABLE_STEP - 1) / FIELD_TABLE_STEP * FIELD_TABLE_STEP;
    struct screen_field *fields = realloc(screen->fields, (size_t)room * sizeof(*fields));
    if (fields == NULL)
        return false;
    screen->fields = fields;
    screen->field_room = room;
    return true;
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
        .hider = screen->hider,
    };

    if (screen->cells != NULL && screen->columns == cleared.columns) {
        cleared.cells = memset(screen->cells, CELL_NULL, (size_t)screen_size(&cleared));
        cleared.fields = screen->fields;
        cleared.field_room = screen->field_room;
        free(screen->graphics);
        free(screen->hidden);
    } else if ((cleared.cells = calloc(1, (size_t)screen_size(&cleared))) != NULL) {
        screen_release(screen);
    } else {
        return false;
    }
    *screen = cleared;
    return true;
}

bool screen_copy(struct screen *to, const struct screen *from)
{
    struct screen copy = *from;

    copy.graphics = NULL;
    copy.graphic_count = 0;
    copy.cells = malloc((size_t)screen_size(from));
    copy.fields = NULL;
    copy.field_room = 0;
    copy.hidden = from->hidden != NULL ? malloc((size_t)screen_size(from)) : NULL;
    if (copy.cells == NULL || (from->hidden != NULL && copy.hidden == NULL) ||
        !make_room_for_fields(&copy, from->field_count)) {
        screen_release(&copy);
        return false;
    }
    memcpy(copy.cells, from->cells, (size_t)screen_size(from));
    if (from->hidden != NULL)
        memcpy(copy.hidden, from->hidden, (size_t)screen_size(from));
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
    free(screen->hidden);
    *screen = (struct screen){0};
}

int screen_field_index(const struct screen *screen, int position)
{
    int low = 0;
    int high = screen->field_count;

    /* Fields mostly come in order. */
    if (high == 0 || screen->fields[high - 1].start < position)
        return high;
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
    int index = screen_field_index(screen, position);

    if (index == screen->field_count || screen->fields[index].start != position)
        return NULL;
    return &screen->fields[index];
}

enum fault screen_insert_field(struct screen *screen, struct screen_field field)
{
    int index = screen_field_index(screen, field.start);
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
        if (!make_room_for_fields(screen, screen->field_count + 1))
            return FAULT_NO_RESOURCE;
        for (int i = screen->field_count++; i > index; i--)
            screen->fields[i] = screen->fields[i - 1];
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

void screen_hide(struct screen *screen, struct screen_span span)
{
    if (screen->hidden == NULL)
        screen->hidden = calloc(1, (size_t)screen_size(screen));
    if (screen->hidden != NULL) {
        memset(screen->hidden + span.start, true, (size_t)(span.end - span.start));
        return;
    }
    /* Without the memory to mark the cells, it is better to lose them than to show them. */
    memset(screen->cells + span.start, CELL_NULL, (size_t)(span.end - span.start));
    screen_lose_track(screen);
}

void screen_hide_same_cells(struct screen *screen, const struct screen *other)
{
    int size = smaller(screen_size(screen), screen_size(other));

    for (int i = 0; other->hidden != NULL && i < size; i++) {
        if (other->hidden[i])
            screen_hide(screen, (struct screen_span){(uint16_t)i, (uint16_t)(i + 1)});
    }
}

struct screen_span screen_modified_span(const struct screen *screen)
{
    struct screen_span span = {0, 0};

    for (int i = 0; i < screen->field_count; i++) {
        const struct screen_field *field = &screen->fields[i];

        if (!(field->format & FFW_MODIFIED))
            continue;
        if (span.end == 0)
            span.start = field->start;
        span.end = (uint16_t)(field->start + field->length);
    }
    return span;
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
    if (position >= 0)
        return screen->cells[position];
    return screen->first_attribute != 0 ? screen->first_attribute : ATTRIBUTE_NORMAL;
}

uint8_t screen_field_attribute(const struct screen *screen, const struct screen_field *field)
{
    uint8_t shown = field->start > 0 ? screen->cells[field->start - 1] : screen->first_attribute;

    return is_attribute(shown) ? shown : field->attribute;
}

int screen_error_row(const struct screen *screen)
{
    bool on_screen = screen->error_row >= 1 && screen->error_row <= screen->rows;

    return on_screen ? screen->error_row : screen->rows;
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
