/*
 * A compiled display file, and the questions that can be asked of it.
 *
 * Once compiled it never changes, and is shared by counted reference between the cache
 * and every job that has it open. All that it points to lives in its arena.
 */
#ifndef GATE5250_DDS_FILE_H
#define GATE5250_DDS_FILE_H

#include "base/arena.h"
#include "base/codepage.h"
#include "base/decimal.h"
#include "base/text.h"
#include "dds/indicators.h"
#include "dds/keywords.h"

#include <stdatomic.h>

enum {
    SUBFILE_ROWS_MAX = 9999,
    FIELD_BUCKETS = 32,
    NOT_NUMERIC = -1,
};

/* The compiler adds this field to a message subfile. No source can spell its name. */
#define MESSAGE_TEXT_FIELD "*TEXT"

enum dds_size {
    SIZE_NARROW,
    SIZE_WIDE,
    SIZE_COUNT,
    SIZE_ANY = SIZE_COUNT
};

/* A place in the source. */
struct dds_origin {
    int line;
    int column;
};

/* Alternatives, one of which must hold. NULL always holds. */
struct dds_condition {
    struct indicators on;
    struct indicators off;
    const struct dds_condition *otherwise;
};

enum dds_parameter_kind {
    PARAMETER_WORD,
    PARAMETER_TEXT,
    PARAMETER_GROUP
};

struct dds_parameter {
    enum dds_parameter_kind kind;
    const char *text; /* a word in capitals, or a literal without its quotes */
    struct dds_parameter *members;
    struct dds_parameter *next;
    /* Filled in where the keyword's signature asks for one. */
    int number;
    const struct dds_field *field;
    const struct dds_record *record;
};

struct dds_keyword {
    enum dds_keyword_id id;
    const char *name;
    struct dds_parameter *parameters;
    const struct dds_condition *condition;
    const char *size_name; /* such as "*DS4", if that is the condition */
    enum dds_size size;
    int response; /* the indicator that it sets or resets, or 0 */
    struct dds_origin origin;
    struct dds_keyword *next;
};

/* A number in the fixed columns. A sign makes it relative. */
struct dds_amount {
    bool given;
    bool relative;
    int value;
};

struct dds_location {
    struct dds_amount row;
    struct dds_amount column;
    const char *size_name; /* NULL for the field's own line */
    struct dds_origin origin;
    struct dds_location *next;
};

enum dds_field_kind {
    FIELD_CHARACTER,
    FIELD_NUMBER,
    FIELD_DATE,
    FIELD_TIME,
    FIELD_TIMESTAMP,
    FIELD_CONSTANT,
    FIELD_SINGLE_CHOICE,
    FIELD_MULTIPLE_CHOICE,
    FIELD_PUSH_BUTTONS,
    FIELD_MENU_BAR,
};

struct dds_field {
    const char *name; /* NULL for a constant */
    const char *alias;
    int index; /* among the record's named fields */
    enum dds_field_kind kind;
    char shift; /* column 35 */
    char usage; /* column 38 */
    int length;
    int decimals;         /* or NOT_NUMERIC */
    int width;            /* on the screen */
    const char *text;     /* of a constant that never changes */
    const uint8_t *cells; /* that text, at its width, in the file's code page */
    const struct dds_condition *condition;
    struct dds_keyword *keywords;
    struct dds_origin origin;
    struct dds_field *next;
    struct dds_field *next_in_bucket;
    const struct dds_field *next_in_buffer; /* among those that a program sees */

    enum {
        FIELD_AS_CODED,
        FIELD_RESOLVED,
        FIELD_UNKNOWN /* only in a faulty file, where its width is not known */
    } state;

    /* As coded, for the compiler alone. */
    bool refers;
    struct dds_amount coded_length;
    struct dds_amount coded_decimals;
    struct dds_location *locations;
};

/* Where a field stands at one screen size; inside a window, counted from that. */
struct dds_placed_field {
    const struct dds_field *field;
    int row;
    int column;
    int width;
};

struct dds_layout {
    struct dds_placed_field *places; /* in screen order */
    int count;
    int input_count; /* the terminal's input fields that they make, if all are shown */
    int first_row;   /* 0 if there are no places */
    int last_row;
    int left;
    int right;

    /* Of a subfile record. */
    int page;       /* SFLPAG */
    int capacity;   /* SFLSIZ */
    int across;     /* rows side by side */
    int stride;     /* columns from one of those to the next */
    int page_lines; /* without the line for "More..." */
};

enum dds_record_kind {
    RECORD_PLAIN,
    RECORD_SUBFILE,
    RECORD_MESSAGE_SUBFILE,
    RECORD_SUBFILE_CONTROL,
    RECORD_MENU_BAR,
    RECORD_PULL_DOWN,
    RECORD_USER_DEFINED,
};

struct dds_help {
    struct dds_keyword *keywords;
    struct dds_help *next;
};

/* What a record's fields have between them, so that a write need not look through them for it. */
struct dds_summary {
    const struct dds_field *first_in_buffer;
    bool has_keyword[KEYWORD_OTHER + 1];
    bool has_choices;
    bool has_message_field;
    bool has_input_only_field;
    struct indicators responses; /* of the record's and its file's keywords too */
};

struct dds_record {
    const char *name;
    int index;
    enum dds_record_kind kind;
    struct dds_keyword *keywords;
    struct dds_help *help;
    struct dds_field *fields;                 /* in source order */
    struct dds_field *buckets[FIELD_BUCKETS]; /* the named ones, by the sum of their name */
    int named_count;
    const struct dds_file *file;
    const struct dds_record *partner; /* a subfile's control record, and the reverse */
    const struct dds_record *window;  /* the record that defines its window; may be itself */
    struct dds_layout layouts[SIZE_COUNT];
    struct dds_summary summary;
    struct dds_origin origin;
    struct dds_record *next;
};

struct dds_file {
    char name[NAME_SIZE];
    char library[NAME_SIZE];
    struct dds_keyword *keywords;
    struct dds_record *records;
    int record_count;
    const struct codepage *page; /* the gateway's, and so that of most jobs */
    enum dds_size primary;
    const char *size_names[SIZE_COUNT]; /* NULL for a size that is not declared */
    struct arena arena;
    atomic_int references;
};

struct dds_file *dds_file_hold(struct dds_file *file);
void dds_file_release(struct dds_file *file);

/* Letter case does not matter. A field is found by its alias too. */
struct dds_record *dds_record_named(const struct dds_file *file, const char *name);
void dds_index_field(struct dds_record *record, struct dds_field *field); /* for the compiler */
struct dds_field *dds_field_named(const struct dds_record *record, const char *name);
const struct dds_field *dds_field_with(const struct dds_record *record, enum dds_keyword_id id);

/* As QWSRTVOI names it: "*SFL" and so on, or "". */
const char *dds_record_type(enum dds_record_kind kind);

/* Whether the subfile of this control record has a line for "More..." and "Bottom". */
bool dds_has_more_line(const struct dds_record *control);

/* SIZE_ANY if the file gives no size that name. */
enum dds_size dds_size_named(const struct dds_file *file, const char *name);
int dds_size_rows(enum dds_size size);
int dds_size_columns(enum dds_size size);

bool dds_any_holds(const struct dds_condition *condition, const struct indicators *indicators);

static inline bool dds_holds(const struct dds_condition *condition,
                             const struct indicators *indicators)
{
    return condition == NULL || dds_any_holds(condition, indicators);
}

/* The first such keyword in a list: at all, whose condition holds, or meant for a size. */
static inline const struct dds_keyword *dds_find(const struct dds_keyword *list,
                                                 enum dds_keyword_id id)
{
    while (list != NULL && list->id != id)
        list = list->next;
    return list;
}

static inline const struct dds_keyword *dds_active(const struct dds_keyword *list,
                                                   enum dds_keyword_id id,
                                                   const struct indicators *indicators)
{
    while (list != NULL && (list->id != id || !dds_holds(list->condition, indicators)))
        list = list->next;
    return list;
}

const struct dds_keyword *dds_for_size(const struct dds_keyword *list, enum dds_keyword_id id,
                                       enum dds_size size);

/* Whether any such keyword whose condition holds has `word` among its parameters. */
bool dds_active_with(const struct dds_keyword *list, enum dds_keyword_id id, const char *word,
                     const struct indicators *indicators);

#define FOR_EACH_KEYWORD(keyword, list, id) \
    for (const struct dds_keyword *(keyword) = dds_find(list, id); (keyword) != NULL; \
         (keyword) = dds_find((keyword)->next, id))

/* The fields that a program sees, in the order of the source. */
#define FOR_EACH_IN_BUFFER(field, record) \
    for (const struct dds_field *(field) = (record)->summary.first_in_buffer; (field) != NULL; \
         (field) = (field)->next_in_buffer)

/* These take a NULL keyword, and then find nothing. */
const struct dds_parameter *dds_parameter(const struct dds_keyword *keyword, int index);
const char *dds_text(const struct dds_keyword *keyword, int index); /* "" if there is none */
int dds_number(const struct dds_keyword *keyword, int index, int otherwise);
bool dds_has_word(const struct dds_keyword *keyword, const char *word);

/* What follows `head` in a group such as (*COLOR RED). */
const struct dds_parameter *dds_group(const struct dds_keyword *keyword, const char *head);

/* Which of a keyword's parameters names a message file; 0 if none does. */
int dds_message_file_parameter(const struct dds_keyword *keyword);

/* A number in RANGE, VALUES or COMP, which may have a decimal comma. */
bool dds_literal_number(const struct dds_field *field, const char *literal, struct decimal *number);

struct dds_window_size {
    int rows;
    int columns;
};

/* Inside the border of the window that `record` defines. */
struct dds_window_size dds_window_size(const struct dds_record *record, enum dds_size size);

/* Whether a subfile's rows vary in height, so that SFLPAG counts lines. */
bool dds_selects_fields(const struct dds_record *subfile, enum dds_size size);

/* Whether any field of the record has such a keyword, whatever its condition. */
static inline bool dds_fields_have(const struct dds_record *record, enum dds_keyword_id id)
{
    return record->summary.has_keyword[id];
}

static inline bool dds_takes_input(const struct dds_field *field)
{
    return field->usage == 'I' || field->usage == 'B';
}

/* The rows that a field takes if it is continued after each `width` cells. */
static inline int dds_segment_count(int length, int width)
{
    return length <= width ? 1 : (length + width - 1) / width;
}

/* How many of a terminal's input fields it takes. */
static inline int dds_input_count(const struct dds_placed_field *place)
{
    return dds_takes_input(place->field) ? dds_segment_count(place->field->width, place->width) : 0;
}

static inline bool dds_is_numeric(const struct dds_field *field)
{
    return field->decimals != NOT_NUMERIC;
}

static inline bool dds_is_datetime(const struct dds_field *field)
{
    return field->kind >= FIELD_DATE && field->kind <= FIELD_TIMESTAMP;
}

static inline bool dds_has_choices(const struct dds_field *field)
{
    return field->kind >= FIELD_SINGLE_CHOICE;
}

static inline bool dds_is_subfile(const struct dds_record *record)
{
    return record->kind == RECORD_SUBFILE || record->kind == RECORD_MESSAGE_SUBFILE;
}

#endif
