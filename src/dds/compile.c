/* Runs the compiler's passes, and checks what holds between records: see compile.h. */
#include "dds/unit.h"

#include "stream/wire.h"

#include <string.h>

enum {
    MESSAGE_TEXT_LENGTH = 512,
    WINDOW_FRAME_ROWS = 2,
    WINDOW_FRAME_COLUMNS = 4
};

static const struct {
    enum dds_keyword_id keyword;
    enum dds_record_kind kind;
} record_kinds[] = {
    {KEYWORD_SFL, RECORD_SUBFILE},
    {KEYWORD_SFLMSGRCD, RECORD_MESSAGE_SUBFILE},
    {KEYWORD_SFLCTL, RECORD_SUBFILE_CONTROL},
    {KEYWORD_MNUBAR, RECORD_MENU_BAR},
    {KEYWORD_PULLDOWN, RECORD_PULL_DOWN},
    {KEYWORD_USRDFN, RECORD_USER_DEFINED},
};

/* Consumes "*DS4", or "27 132" and perhaps a name for it. */
static enum dds_size read_size(const struct dds_parameter **next, const char **name)
{
    static const char *const spellings[SIZE_COUNT][3] = {
        {"*DS3", "24 024", "80 080"},
        {"*DS4", "27 027", "132"},
    };
    const struct dds_parameter *first = *next;

    for (enum dds_size size = 0; size < SIZE_COUNT; size++) {
        *name = spellings[size][0];
        *next = first->next;
        if (strcmp(first->text, *name) == 0)
            return size;
        if (*next == NULL || !text_has_word(spellings[size][1], first->text) ||
            !text_has_word(spellings[size][2], (*next)->text))
            continue;
        *next = (*next)->next;
        if (*next != NULL && (*next)->text[0] == '*') {
            *name = (*next)->text;
            *next = (*next)->next;
        }
        return size;
    }
    return SIZE_ANY;
}

static void read_sizes(struct unit *unit)
{
    struct dds_file *file = unit->file;
    const struct dds_keyword *keyword = dds_find(file->keywords, KEYWORD_DSPSIZ);
    const struct dds_parameter *next = dds_parameter(keyword, 0);
    int count = 0;

    while (next != NULL) {
        const char *name;
        enum dds_size size = read_size(&next, &name);

        if (size == SIZE_ANY) {
            unit_error(unit, keyword->origin, "DSPSIZ takes 24 80 (*DS3) and 27 132 (*DS4)");
            break;
        }
        if (count++ == 0)
            file->primary = size;
        file->size_names[size] = name;
    }
    if (count == 0)
        file->size_names[SIZE_NARROW] = "*DS3";
}

static void add_message_text(struct unit *unit, struct dds_record *record)
{
    struct dds_field **tail = &record->fields;

    while (*tail != NULL)
        tail = &(*tail)->next;
    if ((*tail = unit_allocate(unit, sizeof(**tail))) == NULL)
        return;
    **tail = (struct dds_field){.name = MESSAGE_TEXT_FIELD,
                                .index = record->named_count++,
                                .shift = 'A',
                                .usage = 'O',
                                .length = MESSAGE_TEXT_LENGTH,
                                .decimals = NOT_NUMERIC};
}

static void define_record(struct unit *unit, struct dds_record *record)
{
    check_keywords(unit, record, record->keywords, AT_RECORD);
    for (struct dds_help *help = record->help; help != NULL; help = help->next)
        check_keywords(unit, record, help->keywords, AT_HELP);
    for (size_t i = 0; i < COUNT(record_kinds); i++) {
        if (dds_find(record->keywords, record_kinds[i].keyword) != NULL)
            record->kind = record_kinds[i].kind;
    }
    for (struct dds_field *field = record->fields; field != NULL; field = field->next) {
        resolve_field(unit, record, field);
        define_field(unit, record, field);
    }
    if (record->kind == RECORD_MESSAGE_SUBFILE)
        add_message_text(unit, record);
}

static void link_subfile(struct unit *unit, struct dds_record *control)
{
    static const enum dds_keyword_id required[] = {KEYWORD_SFLPAG, KEYWORD_SFLSIZ};
    const struct dds_keyword *keyword = dds_find(control->keywords, KEYWORD_SFLCTL);
    struct dds_record *subfile = dds_record_named(unit->file, dds_text(keyword, 0));

    if (!dds_is_subfile(subfile) || subfile->partner != NULL) {
        unit_error(unit, keyword->origin, "%s %s", subfile->name,
                   subfile->partner != NULL ? "already has a control record"
                                            : "has no SFL keyword");
        return;
    }
    control->partner = subfile;
    subfile->partner = control;
    subfile->window = control->window;
    for (size_t i = 0; i < COUNT(required); i++) {
        const struct dds_keyword *count = dds_find(control->keywords, required[i]);

        if (count == NULL || dds_number(count, 0, 1) > SUBFILE_ROWS_MAX)
            unit_error(unit, count != NULL ? count->origin : control->origin,
                       "%s needs %s, of at most %d", control->name,
                       dds_keyword_rules[required[i]].name, SUBFILE_ROWS_MAX);
    }
}

static void link_window(struct unit *unit, struct dds_record *record)
{
    const struct dds_keyword *keyword = dds_find(record->keywords, KEYWORD_WINDOW);
    bool fits = false;

    if (keyword == NULL)
        return;
    const struct dds_record *window =
        keyword->parameters->record ? keyword->parameters->record : record;
    FOR_EACH_KEYWORD(definition, window->keywords, KEYWORD_WINDOW) {
        if (definition->parameters->record != NULL)
            break;
        record->window = window;
    }
    if (record->window == NULL) {
        unit_error(unit, keyword->origin, "%s defines no window", window->name);
        return;
    }
    for (enum dds_size size = 0; size < SIZE_COUNT; size++) {
        struct dds_window_size inside = dds_window_size(window, size);

        fits = fits || (unit->file->size_names[size] != NULL &&
                        inside.rows + WINDOW_FRAME_ROWS <= dds_size_rows(size) &&
                        inside.columns + WINDOW_FRAME_COLUMNS <= dds_size_columns(size));
    }
    if (!fits && window == record)
        unit_error(unit, keyword->origin, "this window and its border do not fit the screen");
}

static void require_kind(struct unit *unit, const struct dds_keyword *keyword, int index,
                         enum dds_record_kind kind, const char *needed)
{
    const struct dds_parameter *parameter = dds_parameter(keyword, index);

    if (parameter != NULL && parameter->record != NULL && parameter->record->kind != kind)
        unit_error(unit, keyword->origin, "%s has no %s keyword", parameter->text, needed);
}

static void check_named_records(struct unit *unit, const struct dds_record *record)
{
    if (dds_is_subfile(record) && record->partner == NULL && unit->counts[DDS_ERROR] == 0)
        unit_error(unit, record->origin, "subfile %s has no record with SFLCTL", record->name);
    FOR_EACH_KEYWORD(keyword, record->keywords, KEYWORD_MNUBARDSP)
        require_kind(unit, keyword, 0, RECORD_MENU_BAR, "MNUBAR");
    FOR_EACH_KEYWORD(keyword, record->keywords, KEYWORD_DSPMOD) {
        if (dds_size_named(unit->file, dds_text(keyword, 0)) == SIZE_ANY)
            unit_error(unit, keyword->origin, "DSPSIZ names no size %s", dds_text(keyword, 0));
    }
    for (const struct dds_field *field = record->fields; field != NULL; field = field->next) {
        FOR_EACH_KEYWORD(keyword, field->keywords, KEYWORD_MNUBARCHC)
            require_kind(unit, keyword, 1, RECORD_PULL_DOWN, "PULLDOWN");
    }
}

static void add_responses(struct indicators *responses, const struct dds_keyword *keyword)
{
    for (; keyword != NULL; keyword = keyword->next) {
        if (keyword->id != KEYWORD_INDTXT)
            indicator_set(responses, keyword->response, true);
    }
}

static void summarize(struct dds_record *record)
{
    struct dds_summary *summary = &record->summary;
    const struct dds_field **in_buffer = &summary->first_in_buffer;

    if (!dds_is_subfile(record))
        add_responses(&summary->responses, record->file->keywords);
    add_responses(&summary->responses, record->keywords);
    for (struct dds_field *field = record->fields; field != NULL; field = field->next) {
        if (field->name != NULL && strcmp(field->name, MESSAGE_TEXT_FIELD) != 0) {
            *in_buffer = field;
            in_buffer = &field->next_in_buffer;
        }
        add_responses(&summary->responses, field->keywords);
        summary->has_choices |= dds_has_choices(field);
        summary->has_message_field |= field->usage == 'M';
        summary->has_input_only_field |= field->usage == 'I';
        for (const struct dds_keyword *each = field->keywords; each != NULL; each = each->next)
            summary->has_keyword[each->id] = true;
    }
}

static void run_passes(struct unit *unit)
{
    struct dds_file *file = unit->file;

    outline_dds(unit);
    if (file->records == NULL && unit->counts[DDS_ERROR] == 0)
        unit_error(unit, (struct dds_origin){0}, "there is no record (R in column 17)");
    read_sizes(unit);
    check_keywords(unit, NULL, file->keywords, AT_FILE);
    for (struct dds_record *record = file->records; record != NULL; record = record->next)
        define_record(unit, record);
    for (struct dds_record *record = file->records; record != NULL; record = record->next) {
        link_window(unit, record);
        if (dds_find(record->keywords, KEYWORD_SFLCTL) != NULL)
            link_subfile(unit, record);
    }
    for (struct dds_record *record = file->records; record != NULL; record = record->next) {
        check_named_records(unit, record);
        lay_out_record(unit, record);
        summarize(record);
    }
    if (unit->counts[DDS_ERROR] + unit->counts[DDS_MISSING] == 0 && !file->arena.failed &&
        !unit->surroundings->salvages)
        warn_as_crtdspf(unit);
}

struct dds_file *dds_compile(const char *path, const struct dds_surroundings *surroundings)
{
    struct unit *unit = unit_open(path, surroundings, false);
    struct dds_file *file = NULL;

    if (unit != NULL && unit->counts[DDS_ERROR] == 0)
        run_passes(unit);
    if (unit == NULL || unit->file->arena.failed)
        surroundings->report(surroundings->context,
                             &(struct dds_diagnostic){DDS_ERROR, path, {0}, "out of memory", ""});
    else if (unit->counts[DDS_ERROR] + unit->counts[DDS_MISSING] == 0 || surroundings->salvages)
        file = dds_file_hold(unit->file);
    unit_close(unit);
    return file;
}
