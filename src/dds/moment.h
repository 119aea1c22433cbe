/* Date, time and timestamp fields: their formats, and reading and writing them. */
#ifndef GATE5250_DDS_MOMENT_H
#define GATE5250_DDS_MOMENT_H

#include "dds/conventions.h"
#include "dds/file.h"

enum {
    MOMENT_TEXT_SIZE = sizeof("2026-12-31-23.59.59.000000")
};

struct moment {
    int year;
    int month;
    int day;
    int hour;
    int minute;
    int second;
    int microsecond;
};

/* Such as "mm/dd/yy" or "HH:MM:SS". */
struct moment_format {
    char pattern[MOMENT_TEXT_SIZE];
};

/* They differ where the field follows the job's conventions. */
struct moment_format moment_program_format(const struct dds_field *field);
struct moment_format moment_screen_format(const struct dds_field *field,
                                          const struct conventions *conventions);

/* Takes the pattern's digits with any separators or none, and checks the calendar. */
bool moment_parse(const struct moment_format *format, const char *text, struct moment *moment);
void moment_write(const struct moment_format *format, const struct moment *moment,
                  char text[MOMENT_TEXT_SIZE]);

/* In the daemon's time zone. */
struct moment moment_now(void);

#endif
