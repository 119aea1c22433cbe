/*
 * One source member on its way through the compiler, and the compiler's passes. The
 * display file is a unit, and so is each file that it refers to. Private to src/dds.
 */
#ifndef GATE5250_DDS_UNIT_H
#define GATE5250_DDS_UNIT_H

#include "dds/compile.h"
#include "dds/source.h"

/* The fixed columns that messages point at. */
enum {
    COLUMN_COMMENT = 7,
    COLUMN_CONDITION = 8,
    COLUMN_NAME_TYPE = 17,
    COLUMN_NAME = 19,
    COLUMN_REFERENCE = 29,
    COLUMN_LENGTH = 30,
    COLUMN_SHIFT = 35,
    COLUMN_DECIMALS = 36,
    COLUMN_USAGE = 38,
    COLUMN_ROW = 39,
    COLUMN_POSITION = 42,
    COLUMN_KEYWORDS = 45,
};

struct missing_file {
    const char *name;
    struct missing_file *next;
};

struct unit {
    const char *path;
    struct source source;
    struct dds_file *file;
    const struct dds_surroundings *surroundings;
    bool referenced; /* only its fields matter, and nothing in it is reported */
    int counts[DDS_SEVERITY_COUNT];
    bool warned[KEYWORD_OTHER];
    struct missing_file *missing;
    struct unit *next; /* the referenced units hang from the display file's */
};

/* unit.c */
struct unit *unit_open(const char *path, const struct dds_surroundings *surroundings,
                       bool referenced);
void unit_close(struct unit *unit);
void *unit_allocate(struct unit *unit, size_t size);
const char *unit_string(struct unit *unit, const char *text);
void unit_report(struct unit *unit, enum dds_severity severity, struct dds_origin origin,
                 const char *format, ...) PRINTF_LIKE(4, 5);

#define unit_error(unit, ...) unit_report(unit, DDS_ERROR, __VA_ARGS__)

static inline struct dds_origin at_column(struct dds_origin origin, int column)
{
    return (struct dds_origin){origin.line, column};
}

/* outline.c, sql.c: records, fields and keywords as they are coded. */
void outline_dds(struct unit *unit);
bool outline_sql(struct unit *unit); /* false if the source has no CREATE TABLE */

/* signature.c: checks keywords against the table, and resolves the names in them. */
void check_keywords(struct unit *unit, const struct dds_record *record, struct dds_keyword *list,
                    enum dds_level level);

/* reference.c: gives a field its length, type and decimals, from elsewhere if it refers. */
void resolve_field(struct unit *unit, const struct dds_record *record, struct dds_field *field);

/* field.c: its kind, defaults and width. */
void define_field(struct unit *unit, struct dds_record *record, struct dds_field *field);

/* layout.c: places and extents at each size. */
void lay_out_record(struct unit *unit, struct dds_record *record);

#endif
