/* The kinds of value in the configuration. */
#include "daemon/schema.h"

#include "base/token.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum {
    SYSTEM_NAME_LENGTH = 8,
    DURATION_MAX = 100000,
    CCSID_MAX = 65535
};

#define refuse(error, ...) fail(error, ERROR_PARAMETER_VALUE, __VA_ARGS__)

bool parse_text(struct config *config, const char *text, void *place, struct error *error)
{
    (void)error;
    *(const char **)place = arena_string(&config->arena, text);
    return true;
}

static const char *absolute(struct config *config, const char *text)
{
    char path[2 * PATH_MAX];

    snprintf(path, sizeof(path), "%s/%s", config->directory, text);
    return arena_string(&config->arena, text[0] == '/' ? text : path);
}

bool parse_path(struct config *config, const char *text, void *place, struct error *error)
{
    (void)error;
    *(const char **)place = absolute(config, text);
    return true;
}

/* Quotes keep blanks in a word. The list ends in a NULL beyond its count. */
bool parse_words(struct config *config, const char *text, void *place, struct error *error)
{
    struct words *words = place;
    char *copy = arena_copy(&config->arena, text, strlen(text) + 1);
    char quote = '\0';

    *words = (struct words){
        .items = arena_allocate(&config->arena, (strlen(text) / 2 + 2) * sizeof(char *))};
    if (copy == NULL || words->items == NULL)
        return fail_no_memory(error);
    while (*(text += strspn(text, " \t")) != '\0') {
        words->items[words->count++] = copy;
        for (; *text != '\0' && (quote != '\0' || !isblank((unsigned char)*text)); text++) {
            if (*text == quote)
                quote = '\0';
            else if (quote == '\0' && (*text == '"' || *text == '\''))
                quote = *text;
            else
                *copy++ = *text;
        }
        *copy++ = '\0';
    }
    return quote == '\0' || refuse(error, "a quote is never closed");
}

bool parse_paths(struct config *config, const char *text, void *place, struct error *error)
{
    struct words *words = place;

    if (!parse_words(config, text, place, error))
        return false;
    for (size_t i = 0; i < words->count; i++)
        words->items[i] = absolute(config, words->items[i]);
    return true;
}

bool parse_libraries(struct config *config, const char *text, void *place, struct error *error)
{
    struct words *words = place;
    char name[NAME_SIZE];

    if (!parse_words(config, text, place, error))
        return false;
    for (size_t i = 0; i < words->count; i++) {
        if (!name_parse(reader_of_string(words->items[i]), name))
            return refuse(error,
                          "\"%s\" is no library name, which is a letter and up to nine more "
                          "letters or digits",
                          words->items[i]);
        words->items[i] = arena_string(&config->arena, name);
    }
    return true;
}

bool parse_file_patterns(struct config *config, const char *text, void *place, struct error *error)
{
    const struct words *words = place;

    if (!parse_words(config, text, place, error))
        return false;
    for (size_t i = 0; i < words->count; i++) {
        if (strpbrk(words->items[i], "/*") == NULL)
            return refuse(error, "a pattern is LIBRARY/FILE, such as */%s", words->items[i]);
    }
    return true;
}

/* A bare program name is looked for beside the file, and then along PATH. */
bool parse_command(struct config *config, const char *text, void *place, struct error *error)
{
    struct words *words = place;

    if (!parse_words(config, text, place, error))
        return false;
    const char *beside = absolute(config, words->items[0]);
    if (strchr(words->items[0], '/') != NULL || access(beside, X_OK) == 0)
        words->items[0] = beside;
    return true;
}

bool parse_address(struct config *config, const char *text, void *place, struct error *error)
{
    (void)config;
    return address_parse(text, place, error);
}

bool parse_socket(struct config *config, const char *text, void *place, struct error *error)
{
    return address_of_path(absolute(config, text), place, error);
}

bool parse_endpoint(struct config *config, const char *text, void *place, struct error *error)
{
    if (strncmp(text, "unix:", strlen("unix:")) == 0)
        return parse_socket(config, text + strlen("unix:"), place, error);
    return address_parse(text, place, error);
}

/* The index of `text` among `choices`, which end in NULL; or -1 with the error set. */
static int choose(const char *text, const char *const *choices, struct error *error)
{
    struct buffer listed = buffer_with_limit(ERROR_TEXT_SIZE);
    struct nearest nearest = {.wanted = text};

    for (int i = 0; choices[i] != NULL; i++) {
        if (strcasecmp(choices[i], text) == 0)
            return i;
    }
    for (int i = 0; choices[i] != NULL; i++) {
        nearest_offer(&nearest, choices[i]);
        buffer_printf(&listed, "%s%s", i > 0 ? ", " : "", choices[i]);
    }
    (void)refuse(error, "\"%s\" is not one of: %s; the nearest is %s", text, buffer_string(&listed),
                 nearest.best);
    buffer_release(&listed);
    return -1;
}

bool parse_yes_or_no(struct config *config, const char *text, void *place, struct error *error)
{
    int index = choose(text, (const char *const[]){"no", "yes", NULL}, error);

    (void)config;
    *(bool *)place = index == 1;
    return index >= 0;
}

bool parse_duration(struct config *config, const char *text, void *place, struct error *error)
{
    static const struct {
        const char *name;
        long milliseconds;
    } units[] = {{"ms", 1}, {"s", 1000}, {"m", 60L * 1000}, {"h", 3600L * 1000}};
    char *unit;
    long count = strtol(text, &unit, 10);

    (void)config;
    for (size_t i = 0; i < COUNT(units) && count >= 1 && count <= DURATION_MAX; i++) {
        if (strcasecmp(unit + strspn(unit, " "), units[i].name) == 0) {
            *(long *)place = count * units[i].milliseconds;
            return true;
        }
    }
    return refuse(error, "expected a whole number and a unit, such as 500ms, 30s, 10m or 2h");
}

bool parse_ccsid(struct config *config, const char *text, void *place, struct error *error)
{
    long ccsid;

    (void)config;
    if (!text_to_integer(text, 1, CCSID_MAX, &ccsid) || codepage_find((int)ccsid) == NULL)
        return refuse(error, "\"%s\" is no supported EBCDIC CCSID, such as 37, 273, 500 or 1140",
                      text);
    *(int *)place = (int)ccsid;
    return true;
}

bool parse_system_name(struct config *config, const char *text, void *place, struct error *error)
{
    char name[NAME_SIZE];

    if (!name_parse(reader_of_string(text), name) || strlen(name) > SYSTEM_NAME_LENGTH)
        return refuse(error, "expected a letter and up to %d more letters or digits",
                      SYSTEM_NAME_LENGTH - 1);
    return parse_text(config, name, place, error);
}

bool parse_digest(struct config *config, const char *text, void *place, struct error *error)
{
    char digest[TOKEN_TEXT_SIZE];

    if (strlen(text) != sizeof(digest) - 1 ||
        strspn(text, "0123456789abcdefABCDEF") != strlen(text))
        return refuse(error,
                      "expected 64 hexadecimal digits, as \"gate5250 token new\" prints them");
    for (size_t i = 0; i < sizeof(digest); i++)
        digest[i] = (char)tolower((unsigned char)text[i]);
    return parse_text(config, digest, place, error);
}

bool parse_sign_on(struct config *config, const char *text, void *place, struct error *error)
{
    (void)config;
    *(enum sign_on *)place = SIGN_ON_NONE;
    if (strcasecmp(text, "file") == 0 || strcasecmp(text, "pam") == 0)
        return refuse(error, "this version has no sign-on, so the only value is none");
    return choose(text, (const char *const[]){"none", NULL}, error) >= 0;
}

/* Bit n stands for choice n. */
static bool parse_flags(struct config *config, const char *text, const char *const *choices,
                        unsigned *flags, struct error *error)
{
    struct words words;

    if (!parse_words(config, text, &words, error))
        return false;
    for (size_t i = 0; i < words.count; i++) {
        int index = choose(words.items[i], choices, error);

        if (index < 0)
            return false;
        *flags |= 1U << index;
    }
    return true;
}

bool parse_allow(struct config *config, const char *text, void *place, struct error *error)
{
    return parse_flags(config, text, (const char *const[]){"screens", "control", NULL}, place,
                       error);
}

bool parse_special_authority(struct config *config, const char *text, void *place,
                             struct error *error)
{
    return parse_flags(config, text, (const char *const[]){"*JOBCTL", "*NONE", NULL}, place, error);
}

bool parse_decimal_format(struct config *config, const char *text, void *place, struct error *error)
{
    int index = choose(text, (const char *const[]){"point", "comma", "zero_comma", NULL}, error);

    (void)config;
    *(enum decimal_format *)place = (enum decimal_format)larger(index, 0);
    return index >= 0;
}

bool parse_date_format(struct config *config, const char *text, void *place, struct error *error)
{
    int index = choose(text, (const char *const[]){"MDY", "DMY", "YMD", NULL}, error);

    (void)config;
    *(enum date_order *)place = (enum date_order)larger(index, 0);
    return index >= 0;
}

bool parse_separator(struct config *config, const char *text, void *place, struct error *error)
{
    (void)config;
    *(char *)place = text[0];
    return (strlen(text) == 1 && strchr("/-.,:", text[0]) != NULL) ||
           refuse(error, "expected one of / - . , :");
}
