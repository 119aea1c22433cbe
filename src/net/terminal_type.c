/* Terminal types: see terminal_type.h. */
#include "net/terminal_type.h"

#include "base/macros.h"

#include <string.h>
#include <strings.h>

static const struct terminal_type types[] = {
    {"IBM-3179-2", TERMINAL_NARROW, .colour = true},
    {"IBM-5292-2", TERMINAL_NARROW, .colour = true},
    {"IBM-3196-A1", TERMINAL_NARROW, .colour = false},
    {"IBM-5251-11", TERMINAL_NARROW, .colour = false},
    {"IBM-5291-1", TERMINAL_NARROW, .colour = false},
    {"IBM-3477-FC", TERMINAL_WIDE, .colour = true},
    {"IBM-3477-FG", TERMINAL_WIDE, .colour = false},
    {"IBM-3180-2", TERMINAL_WIDE, .colour = false},
    {"IBM-5555-C01", TERMINAL_EITHER, .colour = true, .double_byte = true},
    {"IBM-5555-G02", TERMINAL_NARROW, .colour = true, .double_byte = true},
    {"IBM-5555-B01", TERMINAL_NARROW, .double_byte = true},
    {"IBM-5555-G01", TERMINAL_NARROW, .double_byte = true},
    {"IBM-3812-1", TERMINAL_NARROW, .printer = true},
    {"IBM-5553-B01", TERMINAL_NARROW, .printer = true},
};

const struct terminal_type *terminal_type_named(const char *name)
{
    for (size_t i = 0; i < COUNT(types); i++) {
        if (strcasecmp(types[i].name, name) == 0)
            return &types[i];
    }
    return NULL;
}

bool terminal_type_is_3270(const char *name)
{
    static const char *const prefixes[] = {"IBM-327", "IBM-328", "IBM-DYNAMIC"};

    for (size_t i = 0; i < COUNT(prefixes); i++) {
        if (strncasecmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    }
    return false;
}
