/*
 * Reads the columns of CREATE TABLE as the fields of a referenced file. Only names and
 * types are wanted; everything else in the source is passed over.
 */
#include "dds/unit.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum {
    TOKEN_SIZE = 130,
    LENGTH_MAX = 32766,
    GENERATED_STEM = 5
};

struct lexer {
    struct reader rest;
    char token[TOKEN_SIZE]; /* a word in capitals, one other character, or "" at the end */
};

static const struct sql_type {
    const char *names;
    char shift;
    int length; /* where the source gives none */
} types[] = {
    {"CHAR CHARACTER VARCHAR BINARY VARBINARY CLOB", 'A', 1},
    {"GRAPHIC VARGRAPHIC NCHAR NVARCHAR", 'G', 1},
    {"DECIMAL DEC NUMERIC NUM", 'S', 5},
    {"SMALLINT", 'S', 4},
    {"INTEGER INT", 'S', 9},
    {"BIGINT", 'S', 18},
    {"REAL", 'F', 9},
    {"DOUBLE FLOAT", 'F', 17},
    {"DATE", 'L', 0},
    {"TIME", 'T', 0},
    {"TIMESTAMP", 'Z', 0},
};

static bool is_word_byte(int byte)
{
    return byte >= 0x80 || isalnum(byte) || (byte > 0 && strchr("_$#@", byte) != NULL);
}

static void skip_through(struct reader *rest, const char *end)
{
    while (rest->left > 0 && !reader_skip_prefix(rest, end, strlen(end)))
        reader_u8(rest);
}

/* Blanks, comments and string literals. */
static void skip_filler(struct reader *rest)
{
    for (;;) {
        if (reader_skip_prefix(rest, "--", 2))
            skip_through(rest, "\n");
        else if (reader_skip_prefix(rest, "/*", 2))
            skip_through(rest, "*/");
        else if (reader_skip_prefix(rest, "'", 1))
            skip_through(rest, "'");
        else if (rest->left > 0 && (reader_peek(rest, 0) <= ' ' || reader_peek(rest, 0) == '"'))
            reader_u8(rest);
        else
            return;
    }
}

static void advance(struct lexer *lexer)
{
    size_t length = 0;

    skip_filler(&lexer->rest);
    if (lexer->rest.left > 0 && !is_word_byte(reader_peek(&lexer->rest, 0))) {
        lexer->token[length++] = (char)reader_u8(&lexer->rest);
    } else {
        while (is_word_byte(reader_peek(&lexer->rest, 0)) && length < TOKEN_SIZE - 1)
            lexer->token[length++] = (char)toupper(reader_u8(&lexer->rest));
    }
    lexer->token[length] = '\0';
}

static bool accept(struct lexer *lexer, const char *word)
{
    if (strcmp(lexer->token, word) != 0)
        return false;
    advance(lexer);
    return true;
}

static bool accept_number(struct lexer *lexer, struct dds_amount *amount)
{
    long number;

    if (!text_to_integer(lexer->token, 0, LENGTH_MAX, &number))
        return false;
    *amount = (struct dds_amount){.given = true, .value = (int)number};
    advance(lexer);
    return true;
}

/* Through the comma that ends a column. False at the end of the column list. */
static bool skip_column(struct lexer *lexer, int depth)
{
    for (; lexer->token[0] != '\0' && depth >= 0; advance(lexer)) {
        if (depth == 0 && accept(lexer, ","))
            return true;
        depth += (lexer->token[0] == '(') - (lexer->token[0] == ')');
    }
    return false;
}

/* A long name without FOR COLUMN gets five of its letters and a serial number. */
static const char *short_name(struct unit *unit, const struct dds_record *record, const char *name)
{
    char generated[TOKEN_SIZE];
    int serial = 0;

    if (strlen(name) <= NAME_LENGTH)
        return name;
    do
        snprintf(generated, sizeof(generated), "%.*s%05d", GENERATED_STEM, name, ++serial);
    while (dds_field_named(record, generated) != NULL);
    return unit_string(unit, generated);
}

/* Returns how many parentheses it has left open. */
static int read_column(struct unit *unit, struct lexer *lexer, struct dds_record *record)
{
    struct dds_field field = {.alias = unit_string(unit, lexer->token), .decimals = NOT_NUMERIC};
    const struct sql_type *type = types;

    advance(lexer);
    if (accept(lexer, "FOR")) {
        accept(lexer, "COLUMN");
        field.name = unit_string(unit, lexer->token);
        advance(lexer);
    }
    while (type < types + COUNT(types) && !text_has_word(type->names, lexer->token))
        type++;
    if (type == types + COUNT(types))
        return 0; /* a constraint, or a type that no screen can show */
    advance(lexer);
    accept(lexer, "VARYING");
    field.shift = type->shift;
    field.coded_length = (struct dds_amount){.given = true, .value = type->length};
    bool sized = accept(lexer, "(");
    if (sized && accept_number(lexer, &field.coded_length) && accept(lexer, ","))
        accept_number(lexer, &field.coded_decimals);
    if (field.name == NULL)
        field.name = short_name(unit, record, field.alias);
    field.next = record->fields;

    struct dds_field *kept = arena_copy(&unit->file->arena, &field, sizeof(field));
    if (kept != NULL)
        record->fields = kept;
    return sized;
}

static void read_table(struct unit *unit, struct lexer *lexer)
{
    struct dds_record *record = unit_allocate(unit, sizeof(*record));
    struct dds_record **tail = &unit->file->records;

    if (record == NULL)
        return;
    record->name = "";
    for (; lexer->token[0] != '\0' && !accept(lexer, "("); advance(lexer))
        record->name = unit_string(unit, lexer->token);
    while (skip_column(lexer, read_column(unit, lexer, record)))
        continue;
    if (accept(lexer, "RCDFMT"))
        record->name = unit_string(unit, lexer->token);
    while (*tail != NULL)
        tail = &(*tail)->next;
    *tail = record;
    unit->file->record_count++;
}

bool outline_sql(struct unit *unit)
{
    struct buffer text = buffer_with_limit(unit->source.text.limit);
    struct reader lines = buffer_reader(&unit->source.text);
    struct reader line;

    while (text_next_line(&lines, &line)) {
        reader_take(&line, (size_t)unit->source.prefix);
        /* A DDS comment may speak of creating a table. */
        if (reader_peek(&line, COLUMN_COMMENT - 1) != '*' || reader_peek(&line, 0) == '/' ||
            memmem(line.next, line.left, "*/", 2) != NULL)
            buffer_append(&text, line.next, line.left);
        buffer_u8(&text, '\n');
    }

    struct lexer lexer = {.rest = buffer_reader(&text)};
    advance(&lexer);
    while (lexer.token[0] != '\0') {
        if (!accept(&lexer, "CREATE")) {
            advance(&lexer);
            continue;
        }
        if (accept(&lexer, "OR"))
            accept(&lexer, "REPLACE");
        if (accept(&lexer, "TABLE"))
            read_table(unit, &lexer);
    }
    buffer_release(&text);
    return unit->file->records != NULL;
}
