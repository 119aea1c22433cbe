/*
 * The values and indicators of one record, as a program wrote them or will read them.
 *
 * Values are UTF-8 whatever the terminal's code page, so a field that the user leaves
 * alone comes back exactly as it was written.
 */
#ifndef GATE5250_DISPLAY_DATA_H
#define GATE5250_DISPLAY_DATA_H

#include "base/codepage.h"
#include "base/error.h"
#include "dds/file.h"

struct record_data {
    const struct dds_record *format;
    struct indicators indicators; /* as written */
    struct indicators raised;     /* by what the user did to its fields */
    bool changed;                 /* by the user, or by SFLNXTCHG */
    bool inactive;                /* a subfile row that shows but does not count (SFLRNA) */
    bool chosen;                  /* a selection list's row, where no SFLCHCCTL field says so */
    bool without_values;          /* INZRCD wrote it, so its numbers show as blanks */
    size_t charged;               /* against the job's subfile memory */
    size_t room;                  /* bytes behind `values`, for as many as fit */
    size_t room_used;
    char *values[]; /* by field index; NULL for blank or zero */
};

/* Each returns NULL for want of memory. */
struct record_data *record_data_new(const struct dds_record *format);
struct record_data *record_data_new_with_room(const struct dds_record *format, size_t room);
struct record_data *record_data_copy(const struct record_data *data);
void record_data_free(struct record_data *data);
size_t record_data_size(const struct record_data *data);

/* Takes a program's value of `length` bytes. It fails if that does not fit the field in `page`. */
bool record_data_set(struct record_data *data, const struct dds_field *field, const char *value,
                     size_t length, const struct codepage *page, struct error *error);

/* Gives input-only fields their DFT; and at a record's first write, the others theirs. */
bool record_data_apply_defaults(struct record_data *data, bool first_write);

/* These store a value that is known to be valid. A number that does not fit becomes zero. */
bool record_data_store(struct record_data *data, const struct dds_field *field, const char *value);
bool record_data_store_integer(struct record_data *data, const struct dds_field *field, int value);

/* Characters without trailing blanks, or a number such as "-12.50". May point into `spare`. */
const char *record_data_get(const struct record_data *data, const struct dds_field *field,
                            char spare[DECIMAL_TEXT_SIZE]);

/* "" for blank, and also for zero. */
static inline const char *record_data_text(const struct record_data *data,
                                           const struct dds_field *field)
{
    return data->values[field->index] != NULL ? data->values[field->index] : "";
}

void record_data_number(const struct record_data *data, const struct dds_field *field,
                        struct decimal *number);

/* A parameter's value: its own, or that of the field it names. */
const char *parameter_text(const struct record_data *data, const struct dds_parameter *parameter);
int parameter_integer(const struct record_data *data, const struct dds_parameter *parameter);
int record_data_integer(const struct record_data *data, const struct dds_field *field);

/* The first such keyword in `list` whose condition held when the record was written. */
static inline const struct dds_keyword *
selected(const struct record_data *data, const struct dds_keyword *list, enum dds_keyword_id id)
{
    return dds_active(list, id, &data->indicators);
}

/* The same among the record's own keywords; and among those, then its file's. */
static inline const struct dds_keyword *on_record(const struct record_data *data,
                                                  enum dds_keyword_id id)
{
    return selected(data, data->format->keywords, id);
}

static inline const struct dds_keyword *on_record_or_file(const struct record_data *data,
                                                          enum dds_keyword_id id)
{
    const struct dds_keyword *keyword = on_record(data, id);

    return keyword != NULL ? keyword : selected(data, data->format->file->keywords, id);
}

#endif
