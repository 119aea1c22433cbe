/*
 * The commands that ask a daemon, and the HTTP client. The first byte chooses a command, the second
 * is odd for --json, and each piece is the answer to one request.
 */
#include "surroundings.h"

#include "cli/cli.h"

/* tests/tools/fuzz_seeds.py knows these by their order. */
static const struct {
    command_function *run;
    enum option_id option; /* one more flag, or OPTION_HELP for none */
} commands[] = {
    {command_jobs, OPTION_HELP},     {command_top, OPTION_HELP},
    {command_watch, OPTION_HELP},    {command_records, OPTION_HELP},
    {command_status, OPTION_HELP},   {command_reload, OPTION_HELP},
    {command_upgrade, OPTION_HELP},  {command_lockouts, OPTION_HELP},
    {list_ended_jobs, OPTION_HELP},  {command_search, OPTION_HELP},
    {command_history, OPTION_HELP},  {command_play, OPTION_PLAIN},
    {command_screen, OPTION_HELP},   {command_screen, OPTION_FOLLOW},
    {command_qwsrtvoi, OPTION_HELP}, {command_qsnqry5250, OPTION_HELP},
    {command_restore, OPTION_HELP},  {end_many_jobs, OPTION_YES},
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *arguments[] = {"DESK"};
    struct reader input = reader_of(data, size);
    size_t chosen = reader_u8(&input) % COUNT(commands);
    struct invocation invocation = {
        .options = {[OPTION_TIMES] = "1", [OPTION_COLOR] = "never"},
        .daemon_count = 1,
        .arguments = {arguments, COUNT(arguments)},
    };

    invocation.options[commands[chosen].option] = "";
    invocation.options[OPTION_JSON] = reader_u8(&input) % 2 == 1 ? "" : NULL;
    invocation.daemons[0] = serve_answers(input);
    require_printable_output();
    commands[chosen].run(&invocation);
    fflush(stdout);
    serve_answers(reader_of(NULL, 0));
    return 0;
}
