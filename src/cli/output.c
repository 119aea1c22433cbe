/* Lines, aligned tables and complaints for the operator's terminal. */
#include "cli/cli.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    COLUMNS_MAX = 16,
    GUTTER = 2,
    ROW_MAX = 4096
};

static struct {
    bool held;
    char last[2 * ERROR_TEXT_SIZE];
} complaints;

void complaints_hold(bool holds)
{
    complaints.held = holds;
    if (holds || complaints.last[0] == '\0')
        return;
    fprintf(stderr, "gate5250: %s\n", complaints.last);
    complaints.last[0] = '\0';
}

enum exit_code complain(enum exit_code code, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(complaints.last, sizeof(complaints.last), format, arguments);
    va_end(arguments);
    text_make_printable(complaints.last);
    complaints_hold(complaints.held);
    return code;
}

bool get_count(const struct invocation *invocation, long *count)
{
    const char *given = invocation->options[OPTION_TIMES];

    *count = -1;
    return given == NULL || text_to_integer(given, 1, LONG_MAX, count) ||
           !complain(EXIT_USAGE, "--count takes a number from 1");
}

bool get_colour(const struct invocation *invocation, bool *colour)
{
    const char *when =
        invocation->options[OPTION_COLOR] != NULL ? invocation->options[OPTION_COLOR] : "auto";

    *colour = strcmp(when, "always") == 0 ||
              (strcmp(when, "auto") == 0 && isatty(STDOUT_FILENO) && getenv("NO_COLOR") == NULL);
    return text_has_word("always never auto", when) ||
           !complain(EXIT_USAGE, "--color takes always, never or auto");
}

void print_line(const char *text)
{
    char *printable = strdup(text);

    if (printable != NULL) {
        text_make_printable(printable);
        puts(printable);
    }
    free(printable);
}

/* Row -1 is the titles. A blank shows as "-", so that scripts can split on white space. */
static const char *cell(const struct column *column, json_object *rows, long row)
{
    const char *text =
        row < 0 ? column->title
                : json_string_member(json_object_array_get_idx(rows, (size_t)row), column->member);

    return text[0] != '\0' ? text : "-";
}

static size_t width_of(const char *text)
{
    size_t width = 0;

    for (struct reader rest = reader_of_string(text); rest.left > 0; width++)
        utf8_read(&rest);
    return width;
}

void print_table(const struct column *columns, json_object *rows)
{
    long count = (long)json_array_length(rows);
    size_t widths[COLUMNS_MAX] = {0};

    for (long row = -1; row < count; row++) {
        for (size_t i = 0; columns[i].title != NULL; i++) {
            size_t width = width_of(cell(&columns[i], rows, row));

            widths[i] = width > widths[i] ? width : widths[i];
        }
    }
    for (long row = -1; row < count; row++) {
        struct buffer line = buffer_with_limit(ROW_MAX);

        for (size_t i = 0; columns[i].title != NULL; i++) {
            buffer_text(&line, cell(&columns[i], rows, row));
            buffer_fill(&line, ' ', widths[i] + GUTTER - width_of(cell(&columns[i], rows, row)));
        }
        buffer_trim(&line, ' ');
        print_line(buffer_string(&line));
        buffer_release(&line);
    }
}
