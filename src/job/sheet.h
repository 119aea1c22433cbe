/* The daemon's own screens, drawn without DDS: 24x80, a title, and the system's name. */
#ifndef GATE5250_JOB_SHEET_H
#define GATE5250_JOB_SHEET_H
#include "job/job.h"
#include "screen/canvas.h"

enum {
    SHEET_MARGIN = 2,
    SHEET_PROMPT_ROW = 22,
    SHEET_OPTION_SIZE = 16
};

/* The names by which QWSRTVOI knows them. */
#define SHEET_LIBRARY "QGATE5250"
#define SHEET_FILE "QGWYPANEL"

/* Drawing on one that found no memory does nothing, and fails its stream in the end. */
struct sheet {
    struct canvas *canvas;
    const struct codepage *page;
};

struct sheet sheet_begin(const struct codepage *page, const char *system, const char *title);
void sheet_put(const struct sheet *sheet, int row, int column, uint8_t attribute, const char *text);
void sheet_put_paragraph(const struct sheet *sheet, const char *text);
void sheet_add_option_field(const struct sheet *sheet);

/* Each frees the sheet. */
void sheet_build(struct sheet *sheet, bool with_read, unsigned cc2, struct buffer *stream);
void sheet_ask(struct sheet *sheet, struct job *job, unsigned cc2);

/* What the user typed into the option field, without blanks around it. */
void sheet_read_option(const struct job *job, char option[SHEET_OPTION_SIZE]);
void sheet_describe(const char *record, struct formats *formats);

/* The last screen that a connection shows. */
void sheet_farewell(struct connection *connection, const struct codepage *page, const char *system,
                    enum ending ending, const char *notice);

#endif
