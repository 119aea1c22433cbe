/* The 5250 terminal types. Clients' Query replies are unreliable, so the type is believed. */
#ifndef GATE5250_NET_TERMINAL_TYPE_H
#define GATE5250_NET_TERMINAL_TYPE_H

#include <stdbool.h>

enum terminal_size {
    TERMINAL_NARROW,
    TERMINAL_WIDE,
    TERMINAL_EITHER, /* the Query reply decides */
};

struct terminal_type {
    const char *name;
    enum terminal_size size;
    bool colour;
    bool double_byte;
    bool printer;
};

/* NULL if it is no 5250 type. Letter case does not matter. */
const struct terminal_type *terminal_type_named(const char *name);

bool terminal_type_is_3270(const char *name);

#endif
