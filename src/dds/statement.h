/*
 * DDS statements: a line's fixed columns, with the condition lines before it and the
 * continuation lines after it. Private to src/dds.
 */
#ifndef GATE5250_DDS_STATEMENT_H
#define GATE5250_DDS_STATEMENT_H

#include "dds/unit.h"

enum {
    STATEMENT_LENGTH_MAX = 5000
};

struct statement {
    struct dds_origin origin;
    const struct dds_condition *condition;
    const char *size_name;
    char name_type;   /* column 17 */
    const char *name; /* or NULL */
    bool refers;
    struct dds_amount length;
    char shift;
    struct dds_amount decimals;
    char usage;
    struct dds_amount row;
    struct dds_amount column;
    struct dds_keyword *keywords; /* without their conditions */
};

/* The keyword columns of a statement, joined. */
struct keyword_text {
    int length;
    uint32_t characters[STATEMENT_LENGTH_MAX];
    struct dds_origin origins[STATEMENT_LENGTH_MAX];
};

struct statement_reader {
    struct unit *unit;
    struct reader rest;
    struct source_line line;
    bool line_unused; /* it was read as a continuation, and is none */
    struct keyword_text text;
};

/* False at the end of the source. Faults are reported, and the statement is as far as known. */
bool statement_next(struct statement_reader *reader, struct statement *statement);

/* tokens.c */
struct dds_keyword *keywords_parse(struct unit *unit, const struct keyword_text *text);

static inline uint32_t ascii_upper(uint32_t character)
{
    return character >= 'a' && character <= 'z' ? character - 'a' + 'A' : character;
}

#endif
