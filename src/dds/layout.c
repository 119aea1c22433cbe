/* Works out where a record's fields stand, and the rows it takes, at each screen size. */
#include "dds/unit.h"

#include "dds/choices.h"
#include "dds/edit.h"

#include <stdlib.h>
#include <string.h>

enum {
    MESSAGE_COLUMN = 2,
    MESSAGE_MARGIN = 4
};

/* The room that a record's locations count in. */
struct frame {
    enum dds_size size;
    int rows;
    int columns;
    bool in_window;
    int window_columns;
};

static struct frame frame_of(const struct dds_record *record, enum dds_size size)
{
    struct frame frame = {size, dds_size_rows(size), dds_size_columns(size),
                          record->window != NULL || record->kind == RECORD_PULL_DOWN,
                          dds_size_columns(size) - 1};

    if (record->window != NULL)
        frame.window_columns = dds_window_size(record->window, size).columns;
    return frame;
}

/* The location given for this size, else the one on the field's own line. */
static const struct dds_location *location_for(struct unit *unit, const struct dds_field *field,
                                               enum dds_size size)
{
    const struct dds_location *location = field->locations;

    for (; location->next != NULL; location = location->next) {
        enum dds_size named = dds_size_named(unit->file, location->size_name);

        if (named == size)
            break;
        if (named == SIZE_ANY && size == unit->file->primary)
            unit_error(unit, at_column(location->origin, COLUMN_CONDITION + 1),
                       "DSPSIZ names no size %s", location->size_name);
    }
    return location;
}

static struct dds_placed_field locate(const struct dds_location *location,
                                      const struct dds_field *field,
                                      const struct dds_placed_field *previous,
                                      const struct frame *frame)
{
    struct dds_placed_field place = {field, location->row.value, location->column.value,
                                     field->width};

    if (!location->row.given)
        place.row = previous->row;
    if (location->column.relative) {
        place.column += previous->column + previous->width;
        place.row += (place.column - 1) / frame->columns;
        place.column = (place.column - 1) % frame->columns + 1;
    }
    return place;
}

/* Sets the width of the first row, and returns the rows that the field takes. */
static int measure(struct dds_placed_field *place, const struct frame *frame)
{
    const struct dds_field *field = place->field;
    int segment = dds_number(dds_find(field->keywords, KEYWORD_CNTFLD), 0, 0);

    if (dds_has_choices(field)) {
        struct choices choices;

        choices_arrange(field, NULL, NULL, frame->window_columns - place->column + 1, &choices);
        place->width = choices.width;
        return choices.rows;
    }
    if (segment > 0 && segment < field->width) {
        place->width = segment;
        return (field->width + segment - 1) / segment;
    }
    return (place->column + larger(place->width, 1) - 2) / frame->columns + 1;
}

static bool fits(const struct dds_placed_field *place, int rows, const struct frame *frame)
{
    bool at_origin = place->row == 1 && place->column == 1;

    return place->row >= 1 && place->column >= 1 && place->column <= frame->columns &&
           place->row + rows - 1 <= frame->rows && (frame->in_window || !at_origin);
}

static void add_place(const struct dds_record *record, struct dds_layout *layout,
                      struct dds_placed_field place, int rows, const struct frame *frame)
{
    /* In position 1 the attribute lies on the row above, which so joins the record. */
    int first = place.row - (place.column == 1 && !frame->in_window && !dds_is_subfile(record));
    int index = layout->count++;

    layout->first_row = index == 0 ? first : smaller(layout->first_row, first);
    layout->left = index == 0 ? place.column : smaller(layout->left, place.column);
    layout->input_count += dds_input_count(&place);
    layout->last_row = larger(layout->last_row, place.row + rows - 1);
    layout->right = larger(layout->right, smaller(place.column + place.width - 1, frame->columns));
    for (; index > 0; index--) {
        const struct dds_placed_field *before = &layout->places[index - 1];

        if (before->row < place.row || (before->row == place.row && before->column <= place.column))
            break;
        layout->places[index] = *before;
    }
    layout->places[index] = place;
}

/*
 * An edit word such as '0  /  /  ' on six digits has a first position that is always blank.
 * Many files that IBM i compiled leave no room for it, and then it is dropped.
 */
static bool lacks_spare_position(const struct dds_record *record, const struct dds_field *field)
{
    const struct dds_location *own = field->locations;
    int end = own->column.value + field->width;

    if (!edit_has_spare_position(field))
        return false;
    for (const struct dds_field *other = record->fields; other != NULL; other = other->next) {
        const struct dds_location *its = other->locations;

        if (its != NULL && ((other == field->next && its->column.relative) ||
                            (its->row.value == own->row.value && its->column.value == end)))
            return true;
    }
    return end == dds_size_columns(record->file->primary) + 2;
}

/* A field may be left out at one size, but must fit the other. */
static void place_field(struct unit *unit, struct dds_record *record, const struct dds_field *field,
                        struct dds_placed_field previous[SIZE_COUNT])
{
    bool placed = false;

    for (enum dds_size size = 0; size < SIZE_COUNT; size++) {
        if (unit->file->size_names[size] == NULL)
            continue;
        struct frame frame = frame_of(record, size);
        struct dds_placed_field place =
            locate(location_for(unit, field, size), field, &previous[size], &frame);
        int rows = measure(&place, &frame);

        previous[size] = place;
        if (!fits(&place, rows, &frame))
            continue;
        placed = true;
        if (place.width > 0)
            add_place(record, &record->layouts[size], place, rows, &frame);
    }
    const struct dds_placed_field *place = &previous[unit->file->primary];
    if (!placed && place->row == 1 && place->column == 1)
        unit_error(unit, field->locations->origin,
                   "line 1, position 1 is needed for the attribute");
    else if (!placed && unit->counts[DDS_MISSING] == 0)
        unit_error(unit, field->locations->origin,
                   "%d positions at line %d, position %d do not fit a screen of %d by %d",
                   place->width, place->row, place->column, dds_size_rows(unit->file->primary),
                   dds_size_columns(unit->file->primary));
}

/* A message subfile has one field that the source does not: the text. */
static void place_message_text(struct dds_record *record, enum dds_size size)
{
    struct frame frame = frame_of(record, size);
    int row = dds_number(dds_for_size(record->keywords, KEYWORD_SFLMSGRCD, size), 0, 1);
    int width = (frame.in_window ? frame.window_columns : frame.columns) - MESSAGE_MARGIN;
    struct dds_placed_field place = {dds_field_named(record, MESSAGE_TEXT_FIELD),
                                     smaller(row, frame.rows), MESSAGE_COLUMN, larger(width, 1)};

    if (place.field != NULL)
        add_place(record, &record->layouts[size], place, 1, &frame);
}

/* Returns whether a page fits the screen. */
static bool lay_out_subfile(struct dds_record *record, enum dds_size size)
{
    const struct dds_keyword *control = record->partner->keywords;
    struct dds_layout *layout = &record->layouts[size];
    struct frame frame = frame_of(record, size);
    int gap = dds_number(dds_for_size(control, KEYWORD_SFLLIN, size), 0, 0);

    layout->page = dds_number(dds_for_size(control, KEYWORD_SFLPAG, size), 0, 1);
    layout->capacity = dds_number(dds_for_size(control, KEYWORD_SFLSIZ, size), 0, layout->page + 1);
    layout->across = 1;
    if (gap > 0) {
        int room = (frame.in_window ? frame.window_columns : frame.columns) - layout->left + 1;

        layout->stride = layout->right - layout->left + 1 + gap;
        layout->across = larger(1, (room + gap) / layout->stride);
    }
    layout->page_lines = (layout->page + layout->across - 1) / layout->across;
    /* IBM i fills up the last line of a page that is the whole subfile. */
    if (layout->capacity == layout->page) {
        layout->page = layout->page_lines * layout->across;
        layout->capacity = layout->page;
    }
    if (!dds_selects_fields(record, size))
        layout->page_lines *= layout->last_row - layout->first_row + 1;
    return layout->first_row + layout->page_lines - 1 <= frame.rows;
}

void lay_out_record(struct unit *unit, struct dds_record *record)
{
    struct dds_placed_field previous[SIZE_COUNT] = {0};
    bool page_fits = false;
    bool is_adrift = false;
    size_t count = 1;

    for (const struct dds_field *field = record->fields; field != NULL; field = field->next)
        count += field->locations != NULL;
    for (enum dds_size size = 0; size < SIZE_COUNT; size++) {
        if (unit->file->size_names[size] != NULL &&
            !(record->layouts[size].places =
                  unit_allocate(unit, count * sizeof(struct dds_placed_field))))
            return;
    }
    for (struct dds_field *field = record->fields; field != NULL; field = field->next) {
        if (field->locations == NULL)
            continue;
        /* A position such as +2 is unknown if the width of the field before it is. */
        is_adrift = is_adrift && field->locations->column.relative;
        if (is_adrift)
            continue;
        is_adrift = field->state == FIELD_UNKNOWN;
        field->width -= lacks_spare_position(record, field);
        place_field(unit, record, field, previous);
    }
    for (enum dds_size size = 0; size < SIZE_COUNT; size++) {
        if (unit->file->size_names[size] == NULL)
            continue;
        if (record->kind == RECORD_MESSAGE_SUBFILE)
            place_message_text(record, size);
        if (record->kind == RECORD_MENU_BAR &&
            !dds_has_word(dds_find(record->keywords, KEYWORD_MNUBAR), "*NOSEPARATOR"))
            record->layouts[size].last_row++;
        if (!dds_is_subfile(record) || record->partner == NULL || lay_out_subfile(record, size))
            page_fits = true;
    }
    if (!page_fits)
        unit_error(unit, record->origin, "a page of %d rows of %s does not fit the screen",
                   record->layouts[unit->file->primary].page, record->name);
}
