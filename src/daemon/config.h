/*
 * The configuration file, read whole and checked before anything starts. Every fault is
 * printed with its file and line, and any fault means that there is no configuration.
 */
#ifndef GATE5250_DAEMON_CONFIG_H
#define GATE5250_DAEMON_CONFIG_H

#include "app/app.h"
#include "base/arena.h"
#include "manage/manage.h"

enum {
    SECTION_KEYS_MAX = 16
};

/* One [kind name] of the file. `settings` is the structure of the module that it is for. */
struct section {
    const struct section_kind *kind;
    const char *name;
    int line;
    int key_lines[SECTION_KEYS_MAX]; /* by place in the kind's table; 0 if not given */
    void *settings;
    struct section *next;
};

struct config {
    const char *path;
    const char *directory; /* absolute */
    struct section *sections;
    struct gateway *gateway;
    struct management *management;
    struct catalog *catalog;
    int faults;
    struct arena arena;
};

/* NULL after any fault. */
struct config *config_read(const char *path);
void config_free(struct config *config);

/* The settings of the next [listener] after `*section`, which starts as NULL. */
struct terminal_port *config_next_port(const struct config *config, const struct section **section);

#endif
