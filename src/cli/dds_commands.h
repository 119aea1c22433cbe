/* What "dds check" and "dds preview" share: compiling a file that is named by its path. */
#ifndef GATE5250_CLI_DDS_COMMANDS_H
#define GATE5250_CLI_DDS_COMMANDS_H

#include "cli/cli.h"
#include "dds/catalog.h"

#include <limits.h>

struct workbench {
    const struct codepage *page;
    struct catalog *catalog;
    const char *list[INCLUDES_MAX + 1];
    char names[INCLUDES_MAX + 1][NAME_SIZE];
    size_t count;
    unsigned folders;
    char own_folder[PATH_MAX];
    int counts[DDS_SEVERITY_COUNT];
};

enum exit_code workbench_open(struct workbench *bench, const struct invocation *invocation);
void workbench_close(struct workbench *bench);

/* Prints the diagnostics. Referenced files are looked for beside `path`, then under each -I. */
enum exit_code workbench_compile(struct workbench *bench, const char *path,
                                 struct dds_bundle *bundle);

#endif
