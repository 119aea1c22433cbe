/*
 * A folder of source, as the dds commands take it. The pieces are a display file, a file whose
 * extension does not tell what it holds, and a table in SQL. Each may refer to the others.
 */
#include "surroundings.h"

#include "cli/cli.h"

static void run(command_function *command, enum option_id flag, const char *name)
{
    const char *path = scratch_path(name);
    struct invocation invocation = {.options[OPTION_COLOR] = "never", .arguments = {&path, 1}};

    invocation.options[flag] = "";
    command(&invocation);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct reader input = reader_of(data, size);

    scratch_write("SCREEN.dspf", next_piece(&input));
    scratch_write("OTHER.txt", next_piece(&input));
    scratch_write("ITEMS.table", next_piece(&input));
    require_printable_output();
    run(command_dds_check, OPTION_HELP, "");
    run(command_dds_header, size % 2 == 0 ? OPTION_C : OPTION_COBOL, "SCREEN.dspf");
    run(command_dds_preview, OPTION_HELP, "SCREEN.dspf");
    fflush(stdout);
    return 0;
}
