/* Splits a statement's joined text into keywords and their parameters. */
#include "dds/statement.h"

#include <string.h>

enum {
    NESTING_MAX = 6,
    END_OF_TEXT = 0
};

struct scanner {
    struct unit *unit;
    const struct keyword_text *text;
    int next;
    bool failed;
};

static uint32_t peek(const struct scanner *scanner, int ahead)
{
    int index = scanner->next + ahead;

    return index < scanner->text->length ? scanner->text->characters[index] : END_OF_TEXT;
}

static uint32_t skip_blanks(struct scanner *scanner)
{
    while (peek(scanner, 0) == ' ')
        scanner->next++;
    return peek(scanner, 0);
}

static void refuse(struct scanner *scanner, int index, const char *cause)
{
    if (!scanner->failed)
        unit_error(scanner->unit, scanner->text->origins[index], "%s", cause);
    scanner->failed = true;
}

static const char *keep(struct scanner *scanner, struct buffer *buffer)
{
    const char *text = unit_string(scanner->unit, buffer_string(buffer));

    buffer_release(buffer);
    return text;
}

static const char *scan_word(struct scanner *scanner)
{
    struct buffer word = buffer_with_limit((size_t)4 * STATEMENT_LENGTH_MAX);
    uint32_t character;

    while ((character = peek(scanner, 0)) != END_OF_TEXT && character != ' ' && character != '(' &&
           character != ')' && character != '\'') {
        utf8_write(&word, ascii_upper(character));
        scanner->next++;
    }
    return keep(scanner, &word);
}

/* G before the quote marks double-byte text, which the characters show anyway. */
static bool at_literal(const struct scanner *scanner)
{
    return peek(scanner, 0) == '\'' ||
           (ascii_upper(peek(scanner, 0)) == 'G' && peek(scanner, 1) == '\'');
}

static const char *scan_literal(struct scanner *scanner)
{
    struct buffer literal = buffer_with_limit((size_t)4 * STATEMENT_LENGTH_MAX);
    int start = scanner->next;

    scanner->next += peek(scanner, 0) == '\'' ? 1 : 2;
    for (;;) {
        uint32_t character = peek(scanner, 0);

        if (character == END_OF_TEXT) {
            refuse(scanner, start, "this quote is never closed");
            break;
        }
        scanner->next++;
        if (character == '\'' && peek(scanner, 0) != '\'')
            break;
        scanner->next += character == '\'';
        utf8_write(&literal, character);
    }
    return keep(scanner, &literal);
}

static struct dds_parameter *scan_list(struct scanner *scanner, int depth);

static struct dds_parameter *scan_parameter(struct scanner *scanner, int depth)
{
    struct dds_parameter *parameter = unit_allocate(scanner->unit, sizeof(*parameter));

    if (parameter == NULL) {
        scanner->failed = true;
    } else if (peek(scanner, 0) == '(') {
        parameter->kind = PARAMETER_GROUP;
        parameter->text = "";
        parameter->members = scan_list(scanner, depth + 1);
    } else if (at_literal(scanner)) {
        parameter->kind = PARAMETER_TEXT;
        parameter->text = scan_literal(scanner);
    } else {
        parameter->text = scan_word(scanner);
    }
    return parameter;
}

/* From an opening parenthesis through its closing one. */
static struct dds_parameter *scan_list(struct scanner *scanner, int depth)
{
    struct dds_parameter *first = NULL;
    struct dds_parameter **tail = &first;
    int start = scanner->next++;

    if (depth > NESTING_MAX)
        refuse(scanner, start, "parentheses are nested too deeply");
    while (!scanner->failed && skip_blanks(scanner) != ')') {
        if (peek(scanner, 0) == END_OF_TEXT)
            refuse(scanner, start, "this parenthesis is never closed");
        else if ((*tail = scan_parameter(scanner, depth)) != NULL)
            tail = &(*tail)->next;
    }
    scanner->next++;
    return first;
}

static void scan_keyword(struct scanner *scanner, struct dds_keyword *keyword)
{
    keyword->origin = scanner->text->origins[scanner->next];
    keyword->size = SIZE_ANY;
    if (at_literal(scanner)) {
        keyword->name = "DFT";
        keyword->parameters = scan_parameter(scanner, 0);
    } else if (peek(scanner, 0) == '(' || peek(scanner, 0) == ')') {
        keyword->name = "";
        refuse(scanner, scanner->next, "this parenthesis belongs to no keyword");
    } else {
        keyword->name = scan_word(scanner);
        if (skip_blanks(scanner) == '(')
            keyword->parameters = scan_list(scanner, 1);
    }
    keyword->id = dds_keyword_named(keyword->name);
}

struct dds_keyword *keywords_parse(struct unit *unit, const struct keyword_text *text)
{
    struct scanner scanner = {.unit = unit, .text = text};
    struct dds_keyword *first = NULL;
    struct dds_keyword **tail = &first;

    while (skip_blanks(&scanner) != END_OF_TEXT) {
        struct dds_keyword *keyword = unit_allocate(unit, sizeof(*keyword));

        if (keyword == NULL)
            break;
        scan_keyword(&scanner, keyword);
        if (scanner.failed)
            break;
        *tail = keyword;
        tail = &keyword->next;
    }
    return first;
}
