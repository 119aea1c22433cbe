/* Which rows of a subfile are on the screen, and the keys that change that. */
#include "display/subfile.h"

#include "display/fields.h"

#include <string.h>

static const struct dds_keyword *control_keyword(const struct subfile *subfile,
                                                 enum dds_keyword_id id)
{
    return dds_active(subfile->format->partner->keywords, id, &subfile->control);
}

static bool is_paged_here(const struct dds_layout *layout)
{
    return layout->capacity > layout->page;
}

static int rows_a_page(const struct subfile *subfile, const struct dds_layout *layout)
{
    return subfile->truncated ? layout->page_lines * layout->across : layout->page;
}

bool subfile_place_row(const struct open_file *file, const struct shown *shown, int slot,
                       struct placement *placement)
{
    const struct subfile *subfile = subfile_of(file, shown->format);
    const struct dds_layout *layout = placement->layout;
    int height = subfile->truncated ? 1 : layout->last_row - layout->first_row + 1;
    int down = larger(layout->page_lines / height, 1);
    int line = 0;

    placement->rrn = subfile->top + slot;
    if (subfile->top == 0 || slot >= rows_a_page(subfile, layout) ||
        placement->rrn > subfile->count)
        return false;
    placement->data = subfile->rows[placement->rrn - 1];
    placement->first_line_only = subfile->truncated;
    if (!dds_selects_fields(shown->format, file->size)) {
        placement->row_shift += slot % down * height;
        placement->column_shift += slot / down * layout->stride;
        return true;
    }
    for (int rrn = subfile->top; rrn <= placement->rrn; rrn++) {
        int first = layout->first_row;
        int lines = subfile->rows[rrn - 1]
                        ? subfile_row_lines(subfile->rows[rrn - 1], file->size, &first)
                        : 1;

        if (rrn == placement->rrn)
            placement->row_shift += line - (first - layout->first_row);
        line += lines;
    }
    return line <= layout->page_lines;
}

int subfile_last_line(const struct record_data *control, enum dds_size size)
{
    const struct dds_layout *layout = &control->format->partner->layouts[size];

    return layout->first_row + layout->page_lines - 1 + dds_has_more_line(control->format);
}

/* "More..." and "Bottom" on a line of their own, or a plus beside the last row. */
static void draw_end(struct display *display, const struct open_file *file,
                     const struct shown *shown, const struct subfile *subfile)
{
    const struct dds_record *control = shown->format->partner;
    const struct screen *screen = display_screen(display);
    const struct layer *layer = file->top;
    bool later_rows =
        subfile->top + rows_a_page(subfile, &shown->format->layouts[file->size]) <= subfile->count;
    bool more = later_rows || control_keyword(subfile, KEYWORD_SFLEND) == NULL;
    const char *text = !dds_has_more_line(control) ? (more ? "+" : "")
                       : more                      ? "More..."
                                                   : "Bottom";
    int right = layer->definition != NULL ? layer->frame.column + layer->frame.columns + 1
                                          : screen->columns - 1;
    int length = (int)strlen(text);
    int position = screen_position(screen, shown->last_row, right - length + 1);

    if (dds_find(control->keywords, KEYWORD_SFLEND) == NULL || length == 0 || subfile->count == 0 ||
        (shown->format->kind == RECORD_MESSAGE_SUBFILE && !later_rows && length == 1))
        return;
    /* The sign gives way to an input field that reaches this far. */
    for (int i = 0; i < screen->field_count; i++) {
        if (screen->fields[i].start <= position + length &&
            screen->fields[i].start + screen->fields[i].length >= position)
            return;
    }
    draw_text(display, position, length, (struct field_look){.attribute = ATTRIBUTE_WHITE}, text);
}

static void draw_page(struct display *display, struct open_file *file, struct shown *shown)
{
    draw_shown(display, file, shown);
    draw_end(display, file, shown, subfile_of(file, shown->format));
}

/* The first input field of a row, else its first field. An `rrn` of 0 means any row. */
static int first_field_of(struct display *display, const struct open_file *file,
                          struct shown *shown, int rrn)
{
    int first = NO_POSITION;

    for (struct walk walk = walk_shown(display_screen(display), file, shown); walk_next(&walk);) {
        const struct screen_field *field =
            screen_field_starting(walk.spots.screen, walk.spots.spot.position);

        if (rrn != 0 && walk.spots.placement.rrn != rrn)
            continue;
        if (field != NULL && !(field->format & FFW_BYPASS))
            return field->start;
        if (first == NO_POSITION)
            first = walk.spots.spot.position;
    }
    return first;
}

static bool can_fold(const struct subfile *subfile, const struct dds_layout *layout)
{
    return is_paged_here(layout) && layout->last_row > layout->first_row &&
           (control_keyword(subfile, KEYWORD_SFLDROP) || control_keyword(subfile, KEYWORD_SFLFOLD));
}

void subfile_show(struct display *display, struct open_file *file,
                  const struct record_data *control, int start_line)
{
    const struct dds_record *format = control->format->partner;
    const struct dds_layout *layout = &format->layouts[file->size];
    const struct dds_field *page_field = dds_field_with(control->format, KEYWORD_SFLRCDNBR);
    const struct dds_keyword *paging =
        page_field ? dds_find(page_field->keywords, KEYWORD_SFLRCDNBR) : NULL;
    int wanted = page_field != NULL ? larger(record_data_integer(control, page_field), 1) : 1;
    struct subfile *subfile = subfile_of(file, format);
    struct shown *shown = subfile ? layer_add(display, file, format, NULL, start_line) : NULL;

    if (shown == NULL)
        return;
    shown->last_row = subfile_last_line(control, file->size) + shown->row_shift;
    subfile->control = control->indicators;
    subfile->truncated =
        can_fold(subfile, layout) && control_keyword(subfile, KEYWORD_SFLFOLD) == NULL;
    subfile->top =
        wanted - (dds_has_word(paging, "*TOP") ? 0 : (wanted - 1) % rows_a_page(subfile, layout));
    draw_page(display, file, shown);
    if (display->cursor == NO_POSITION && dds_has_word(paging, "CURSOR"))
        display->cursor = first_field_of(display, file, shown, wanted);
}

static bool holds_row(const struct shown *shown, int row)
{
    return shown != NULL && row >= shown->first_row && row <= shown->last_row;
}

/* The subfile that the cursor is in or under whose control it is; else the upper one. */
static struct shown *addressed_subfile(const struct open_file *file, int row)
{
    struct shown *upper = NULL;

    for (struct shown *shown = file->top->shown; shown != NULL; shown = shown->next) {
        if (!dds_is_subfile(shown->format) || subfile_of(file, shown->format)->top == 0)
            continue;
        if (holds_row(shown, row) || holds_row(layer_find(file->top, shown->format->partner), row))
            return shown;
        if (shown->format->kind == RECORD_SUBFILE &&
            (upper == NULL || shown->first_row < upper->first_row))
            upper = shown;
    }
    return upper;
}

static enum display_result turn_to(struct display *display, struct shown *shown, int top)
{
    struct open_file *file = display->active;

    subfile_of(file, shown->format)->top = top;
    layer_erase_rows(display, file->top, shown->first_row, shown->last_row);
    draw_page(display, file, shown);
    int first = first_field_of(display, file, shown, 0);
    if (display->cursor == NO_POSITION &&
        screen_field_starting(display_screen(display), first) != NULL)
        display->cursor = first;
    display_invite(display);
    return DISPLAY_WAITING;
}

static int roll_value(const struct open_file *file, const struct shown *shown)
{
    const struct shown *control = layer_find(file->top, shown->format->partner);
    const struct dds_field *field = dds_field_with(shown->format->partner, KEYWORD_SFLROLVAL);

    return control != NULL && field != NULL ? record_data_integer(control->data, field) : 0;
}

static enum display_result page(struct display *display, struct shown *shown, bool down)
{
    struct open_file *file = display->active;
    const struct subfile *subfile = subfile_of(file, shown->format);
    int rows = rows_a_page(subfile, &shown->format->layouts[file->size]);
    int roll = roll_value(file, shown);
    int aid = down ? AID_PAGE_DOWN : AID_PAGE_UP;

    if (down && subfile->top + rows <= subfile->count)
        return turn_to(display, shown,
                       roll > 0 ? smaller(subfile->top + roll, subfile->count - rows + 1)
                                : subfile->top + rows);
    if (!down && subfile->top > 1)
        return turn_to(display, shown, larger(subfile->top - (roll > 0 ? roll : rows), 1));
    if (keys_have(&file->keys, aid) && shown->format->kind == RECORD_SUBFILE)
        return DISPLAY_DONE;
    display_ask_again(display, down ? "This is the last page." : "This is the first page.");
    return DISPLAY_WAITING;
}

static bool is_key_of(const struct subfile *subfile, enum dds_keyword_id id, int aid)
{
    const struct dds_keyword *keyword = control_keyword(subfile, id);

    return keyword != NULL && keyword_aid(keyword) == aid;
}

enum display_result subfile_key(struct display *display, const struct shown *reading,
                                struct key *key)
{
    struct open_file *file = display->active;
    struct shown *shown = addressed_subfile(file, key->row);

    if (shown == NULL)
        return DISPLAY_DONE;
    struct subfile *subfile = subfile_of(file, shown->format);
    const struct dds_layout *layout = &shown->format->layouts[file->size];
    bool folds = can_fold(subfile, layout) && (is_key_of(subfile, KEYWORD_SFLDROP, key->aid) ||
                                               is_key_of(subfile, KEYWORD_SFLFOLD, key->aid));
    bool down = key->aid == AID_PAGE_DOWN ||
                (key->aid == AID_ENTER && control_keyword(subfile, KEYWORD_SFLENTER) != NULL &&
                 subfile->count > rows_a_page(subfile, layout));

    if (is_key_of(subfile, KEYWORD_SFLENTER, key->aid))
        key->aid = AID_ENTER;
    if (!folds && !(is_paged_here(layout) && (down || key->aid == AID_PAGE_UP)))
        return DISPLAY_DONE;
    if (!input_take(display, file, *key)) {
        problems_show(display, reading->data);
        display_invite(display);
        return DISPLAY_WAITING;
    }
    if (!folds)
        return page(display, shown, down);
    subfile->truncated = !subfile->truncated;
    return turn_to(display, shown, subfile->top);
}

static int row_under_cursor(const struct display *display, const struct open_file *file,
                            const struct shown *shown)
{
    const struct subfile *subfile = subfile_of(file, shown->format);
    int found = 0;

    for (int slot = 0; holds_row(shown, display->key.row); slot++) {
        struct placement placement = placement_of(file, shown);
        const struct dds_layout *layout = placement.layout;

        if (!subfile_place_row(file, shown, slot, &placement))
            break;
        int line = display->key.row - placement.row_shift;
        int column = display->key.column - placement.column_shift;
        bool beside = layout->across > 1 && (column < layout->left - 1 || column > layout->right);
        if (placement.data != NULL && !beside && line >= layout->first_row &&
            line <= (subfile->truncated ? layout->first_row : layout->last_row))
            found = placement.rrn;
    }
    return found;
}

void subfile_feedback(struct display *display, const struct open_file *file,
                      struct record_data *control, struct display_input *input)
{
    const struct shown *shown = layer_find(file->top, control->format->partner);
    struct subfile *subfile = subfile_of(file, control->format);
    const struct dds_parameter *cursor_row =
        dds_parameter(on_record(control, KEYWORD_SFLCSRRRN), 0);
    const struct dds_parameter *mode = dds_parameter(on_record(control, KEYWORD_SFLMODE), 0);
    const struct dds_field *scroll = dds_field_with(control->format, KEYWORD_SFLSCROLL);

    if (subfile == NULL)
        return;
    subfile->next_changed = 0;
    input->has_subfile = true;
    input->row_count = subfile->count;
    input->top_rrn = shown != NULL ? subfile->top : 0;
    input->rrn = shown != NULL ? row_under_cursor(display, file, shown) : 0;

    int next_top = input->top_rrn;
    if (input->key.aid == AID_PAGE_DOWN)
        next_top += rows_a_page(subfile, &subfile->format->layouts[file->size]);
    display->broken |=
        (cursor_row && !record_data_store_integer(control, cursor_row->field, input->rrn)) ||
        (mode && !record_data_store_integer(control, mode->field, subfile->truncated)) ||
        (scroll && !record_data_store_integer(control, scroll, next_top));
}
