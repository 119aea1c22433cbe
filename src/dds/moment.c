/*
 * Dates and times: see moment.h. In a pattern, y m d are year, month and day, j the day of
 * the year, H M S f the time, I the hour of a 12-hour clock and pp its AM or PM.
 */
#include "dds/moment.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <time.h>

enum {
    FIRST_SHORT_YEAR = 1940,
    CENTURY = 100,
    NOON = 12,
    MONTHS = 12,
    HOURS = 24,
    MINUTES = 60
};

/* "_" is the separator that DATSEP or TIMSEP chooses. */
static const struct {
    enum dds_field_kind kind;
    const char *name;
    const char *pattern;
} formats[] = {
    {FIELD_DATE, "*ISO", "yyyy-mm-dd"}, {FIELD_DATE, "*JIS", "yyyy-mm-dd"},
    {FIELD_DATE, "*USA", "mm/dd/yyyy"}, {FIELD_DATE, "*EUR", "dd.mm.yyyy"},
    {FIELD_DATE, "*MDY", "mm_dd_yy"},   {FIELD_DATE, "*DMY", "dd_mm_yy"},
    {FIELD_DATE, "*YMD", "yy_mm_dd"},   {FIELD_DATE, "*JUL", "yy_jjj"},
    {FIELD_TIME, "*ISO", "HH.MM.SS"},   {FIELD_TIME, "*EUR", "HH.MM.SS"},
    {FIELD_TIME, "*JIS", "HH:MM:SS"},   {FIELD_TIME, "*HMS", "HH_MM_SS"},
    {FIELD_TIME, "*USA", "II:MM pp"},   {FIELD_TIMESTAMP, "*ISO", "yyyy-mm-dd-HH.MM.SS.ffffff"},
};

static const char parts[] = "ymdjHIMSf";

static struct moment_format format_of(const struct dds_field *field,
                                      const struct conventions *conventions, const char *job_format)
{
    bool date = field->kind == FIELD_DATE;
    const char *name =
        dds_text(dds_find(field->keywords, date ? KEYWORD_DATFMT : KEYWORD_TIMFMT), 0);
    const char *coded =
        dds_text(dds_find(field->keywords, date ? KEYWORD_DATSEP : KEYWORD_TIMSEP), 0);
    const char *job = date ? &conventions->date_separator : &conventions->time_separator;
    struct moment_format format = {""};

    if (name[0] == '\0' || field->kind == FIELD_TIMESTAMP)
        name = "*ISO";
    if (strcmp(name, "*JOB") == 0)
        name = job_format;
    for (size_t i = 0; i < COUNT(formats); i++) {
        if (formats[i].kind == field->kind && strcmp(formats[i].name, name) == 0)
            text_copy(format.pattern, sizeof(format.pattern), formats[i].pattern);
    }
    for (char *each = format.pattern; *each != '\0'; each++) {
        if (*each == '_')
            *each = *(strlen(coded) == 1 && strchr("/-.,: ", coded[0]) != NULL ? coded : job);
    }
    return format;
}

struct moment_format moment_program_format(const struct dds_field *field)
{
    return format_of(field, &US_CONVENTIONS, "*ISO");
}

struct moment_format moment_screen_format(const struct dds_field *field,
                                          const struct conventions *conventions)
{
    static const char *const names[] = {
        [DATE_MDY] = "*MDY", [DATE_DMY] = "*DMY", [DATE_YMD] = "*YMD"};

    return format_of(field, conventions, names[conventions->date_order]);
}

static int days_in_month(int year, int month)
{
    static const int days[] = {0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = year % 4 == 0 && (year % CENTURY != 0 || year % (4 * CENTURY) == 0);

    return days[month] + (month == 2 && leap);
}

static int *member(struct moment *moment, char part)
{
    int *const members[] = {&moment->year,   &moment->month,  &moment->day,
                            &moment->day,    &moment->hour,   &moment->hour,
                            &moment->minute, &moment->second, &moment->microsecond};

    return members[strchr(parts, part) - parts];
}

static int run_length(const char *pattern)
{
    int length = 1;

    while (pattern[length] == pattern[0])
        length++;
    return length;
}

static bool read_part(const char **text, char part, int width, struct moment *moment)
{
    int value = 0;
    int count = 0;

    for (; count < width && isdigit((unsigned char)**text); count++)
        value = value * 10 + *(*text)++ - '0';
    for (int i = count; part == 'f' && i < width; i++)
        value *= 10;
    if (part == 'y' && width == 2)
        value = FIRST_SHORT_YEAR + (value + CENTURY - FIRST_SHORT_YEAR % CENTURY) % CENTURY;
    *member(moment, part) = value;
    return part == 'y' ? count == width : count > 0;
}

static bool read_half_of_day(const char **text, struct moment *moment)
{
    bool afternoon = strncasecmp(*text, "PM", 2) == 0;

    if ((!afternoon && strncasecmp(*text, "AM", 2) != 0) || moment->hour > NOON)
        return false;
    moment->hour = moment->hour % NOON + (afternoon ? NOON : 0);
    *text += 2;
    return true;
}

static bool is_valid(const struct moment *moment)
{
    bool midnight = moment->hour == HOURS && moment->minute + moment->second == 0;

    return moment->year >= 1 && moment->month >= 1 && moment->month <= MONTHS && moment->day >= 1 &&
           moment->day <= days_in_month(moment->year, moment->month) &&
           (moment->hour < HOURS || midnight) && moment->minute < MINUTES &&
           moment->second < MINUTES;
}

bool moment_parse(const struct moment_format *format, const char *text, struct moment *moment)
{
    *moment = (struct moment){.year = 1, .month = 1, .day = 1};
    text += strspn(text, " ");
    for (const char *part = format->pattern; *part != '\0'; part += run_length(part)) {
        if (*part == 'p') {
            if (!read_half_of_day(&text, moment))
                return false;
        } else if (strchr(parts, *part) == NULL) {
            text += *text != '\0' && strchr("/-.,: ", *text) != NULL;
        } else if (!read_part(&text, *part, run_length(part), moment)) {
            return false;
        }
    }
    while (strchr(format->pattern, 'j') != NULL && moment->month < MONTHS &&
           moment->day > days_in_month(moment->year, moment->month))
        moment->day -= days_in_month(moment->year, moment->month++);
    return text_is_blank(text) && is_valid(moment);
}

static int part_value(struct moment moment, char part)
{
    int value = *member(&moment, part);

    for (int month = 1; part == 'j' && month < moment.month; month++)
        value += days_in_month(moment.year, month);
    return part == 'I' ? (value + NOON - 1) % NOON + 1 : value;
}

void moment_write(const struct moment_format *format, const struct moment *moment,
                  char text[MOMENT_TEXT_SIZE])
{
    text_copy(text, MOMENT_TEXT_SIZE, format->pattern);
    for (const char *part = format->pattern; *part != '\0'; part += run_length(part)) {
        char *place = text + (part - format->pattern);

        if (*part == 'p') {
            place[0] = moment->hour % HOURS < NOON ? 'A' : 'P';
            place[1] = 'M';
        } else if (strchr(parts, *part) != NULL) {
            int value = part_value(*moment, *part);

            for (int i = run_length(part) - 1; i >= 0; i--, value /= 10)
                place[i] = (char)('0' + value % 10);
        }
    }
}

struct moment moment_now(void)
{
    time_t now = time(NULL);
    struct tm local;

    localtime_r(&now, &local);
    return (struct moment){local.tm_year + 1900,
                           local.tm_mon + 1,
                           local.tm_mday,
                           local.tm_hour,
                           local.tm_min,
                           local.tm_sec,
                           0};
}
