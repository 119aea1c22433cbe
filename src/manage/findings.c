/* A configuration's faults or warnings: see findings.h. */
#include "manage/findings.h"

#include "base/json_text.h"
#include "base/text.h"

#include <stdio.h>

enum {
    LINES_MAX = 16384, /* bytes */
    LINE_SIZE = 4096,
};

void findings_add(struct findings *findings, const char *message)
{
    findings->lines.limit = LINES_MAX;
    findings->count++;
    if (findings->lines.length + strlen(message) >= LINES_MAX)
        return;
    buffer_printf(&findings->lines, "%s\n", message);
    findings->listed++;
}

void findings_release(struct findings *findings)
{
    buffer_release(&findings->lines);
    *findings = (struct findings){0};
}

void findings_write(struct buffer *out, const char *name, const struct findings *findings)
{
    struct reader rest = buffer_reader(&findings->lines);
    struct reader line;
    char text[LINE_SIZE];

    json_text_open(out, name, '[');
    while (text_next_line(&rest, &line) && reader_string(&line, text, sizeof(text)))
        json_text_string(out, NULL, text);
    if (findings->count > findings->listed) {
        snprintf(text, sizeof(text), "the log has %d more", findings->count - findings->listed);
        json_text_string(out, NULL, text);
    }
    json_text_close(out, ']');
}
