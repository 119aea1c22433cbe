/* gate5250: the command line, its options and the table of commands. */
#include "cli/cli.h"

#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define DAEMON_OPTIONS "socket url token-file ca-file"
#define PORT_OPTIONS DAEMON_OPTIONS " json"
#define FILTER_OPTIONS "user device service file record screen host-user host-device "
#define FIRST_OF_TWO_WORDS "dds token trace user"

enum {
    JOB_NUMBER_DIGITS = 6
};

static const struct {
    const char *name;
    const char *value; /* what it is called in the help; NULL for a flag */
    const char *help;
} options[OPTION_COUNT] = {
    [OPTION_SOCKET] = {"socket", "PATH",
                       "the daemon's socket; else $GATE5250_SOCKET, else " DEFAULT_SOCKET},
    [OPTION_URL] =
        {"url", "URL",
         "its TCP port instead, as http(s)://HOST:PORT; else $GATE5250_URL; may be repeated"},
    [OPTION_TOKEN_FILE] = {"token-file", "FILE",
                           "holds the bearer token; else $GATE5250_TOKEN is the token"},
    [OPTION_CA_FILE] = {"ca-file", "FILE",
                        "certificates to trust for https, in place of the system's"},
    [OPTION_JSON] = {"json", NULL, "print JSON"},
    [OPTION_USER] = {"user", "NAME", "only this user's jobs"},
    [OPTION_DEVICE] = {"device", "NAME", "only this device's job"},
    [OPTION_SERVICE] = {"service", "NAME", "only this application's or relay's jobs"},
    [OPTION_TYPE] = {"type", "LIST", "only these events, such as start,end"},
    [OPTION_FOLLOW] = {"follow", NULL, "keep showing it, with its record formats in the margin"},
    [OPTION_TIMES] = {"count", "NUMBER", "stop after so many drawings or events"},
    [OPTION_ORDERS] = {"orders", NULL, "print the decoded stream too"},
    [OPTION_NEVER_SHOWN] = {"never-shown", NULL,
                            "list those in the libraries that no job has shown"},
    [OPTION_USERS_FILE] = {"users-file", "FILE", "in place of " DEFAULT_USERS},
    [OPTION_FILE] = {"file", "NAME", "only jobs whose active display file this is"},
    [OPTION_RECORD] = {"record", "NAME", "only jobs that show this record format"},
    [OPTION_SCREEN] = {"screen", "NAME", "only jobs on the screen of this name"},
    [OPTION_HOST_USER] = {"host-user", "NAME", "only jobs in which this user is on a host"},
    [OPTION_HOST_DEVICE] = {"host-device", "NAME", "only jobs that have this device on a host"},
    [OPTION_STATUS] = {"status", "STATUS", "only jobs in this state:" JOB_STATUS_WORDS},
    [OPTION_FORMAT] = {"format", "NAME", "OINF0100, or OINF0200 (the default)"},
    [OPTION_LENGTH] = {"length", "BYTES", "of the receiver variable"},
    [OPTION_BINARY] = {"binary", NULL, "write the receiver variable as an IBM i fills it"},
    [OPTION_NO_IMAGE] = {"no-image", NULL,
                         "do without the terminal's image, and so without unsent typing"},
    [OPTION_INCLUDE] = {"include", "DIR",
                        "or -I: search DIR in depth for referenced files; may be repeated"},
    [OPTION_CCSID] = {"ccsid", "NUMBER", "of EBCDIC source and of the screen (default 37)"},
    [OPTION_ENCODING] = {"encoding", "NAME", "of source that is not Unicode, such as CP850"},
    [OPTION_INDICATORS] = {"indicators", "LIST", "the indicators that are on, such as 30,31"},
    [OPTION_NARROW] = {"narrow", NULL, "for a terminal that cannot show 27x132"},
    [OPTION_COLOR] = {"color", "WHEN", "always, never, or auto (the default)"},
    [OPTION_REQUESTS] = {"requests", NULL, "print the protocol's requests in place of the screen"},
    [OPTION_C] = {"c", NULL, "write structures for C"},
    [OPTION_COBOL] = {"cobol", NULL, "write a copybook for COBOL"},
    [OPTION_YES] = {"yes", NULL, "end many jobs without asking first"},
    [OPTION_TLS] = {"tls", NULL, "use TLS, and verify the host's certificate"},
    [OPTION_SCRIPT] = {"script", "FILE", "play these steps, with no terminal; - is standard input"},
    [OPTION_TIMEOUT] = {"timeout", "SECONDS", "for connecting, and for each step (default 30)"},
    [OPTION_ENDED] = {"ended", NULL, "list those that have ended, the newest first"},
    [OPTION_SINCE] = {"since", "TIME", "only from then on, such as 2026-03-01T08:00, 90m or 7d"},
    [OPTION_UNTIL] = {"until", "TIME", "only up to then"},
    [OPTION_LIMIT] = {"limit", "NUMBER", "list at most so many (default 1000)"},
    [OPTION_FROM] = {"from", "INDEX", "start at this screen, as a search gives it"},
    [OPTION_PLAIN] = {"plain", NULL, "print every screen as text, even on a terminal"},
    [OPTION_HELP] = {"help", NULL, "show this text"},
    [OPTION_VERSION] = {"version", NULL, "show the version"},
};

static const struct command {
    const char *name;
    const char *arguments;
    size_t fewest;
    size_t most;
    const char *options;
    command_function *run;
    const char *summary;
    const char *example;
} commands[] = {
    {"jobs", "", 0, 0, FILTER_OPTIONS "status ended since until limit " PORT_OPTIONS, command_jobs,
     "list the jobs and what each shows", "jobs --file ORDERS"},
    {"top", "", 0, 0, FILTER_OPTIONS "status count " DAEMON_OPTIONS, command_top,
     "keep listing them, those in trouble or busy first", "top --service orders"},
    {"watch", "", 0, 0, FILTER_OPTIONS "type count " PORT_OPTIONS, command_watch,
     "print events as they happen", "watch --type start,end"},
    {"records", "", 0, 0, "never-shown " PORT_OPTIONS, command_records,
     "list record formats with their use and speed", "records --never-shown"},
    {"history", "JOB", 1, 1, PORT_OPTIONS, command_history, "list a job's last records",
     "history 17"},
    {"play", "JOB", 1, 1, "from plain color " PORT_OPTIONS, command_play,
     "step through a job's recording, or print it", "play 17 --from 12"},
    {"search", "TEXT...", 1, SIZE_MAX, FILTER_OPTIONS "since until limit " PORT_OPTIONS,
     command_search, "find the recorded screens that have a word", "search INV40417 --since 7d"},
    {"qwsrtvoi", "JOB", 1, 1, "format length binary " PORT_OPTIONS, command_qwsrtvoi,
     "name a job's display file and active record formats", "qwsrtvoi QPADEV0001"},
    {"qsnqry5250", "JOB", 1, 1, "length binary " PORT_OPTIONS, command_qsnqry5250,
     "show what a job's terminal says of itself", "qsnqry5250 17"},
    {"qwsqryws", "DEVICE", 1, 1, PORT_OPTIONS, command_qwsqryws,
     "print a device's keyboard buffering", "qwsqryws SCANNER07"},
    {"qwssetws", "DEVICE VALUE", 2, 2, PORT_OPTIONS, command_qwssetws,
     "set it to *NO (0), *YES (1) or *TYPEAHEAD (2)", "qwssetws SCANNER07 '*TYPEAHEAD'"},
    {"screen", "JOB", 1, 1, "follow count color " PORT_OPTIONS, command_screen,
     "show a job's screen", "screen 17 --follow"},
    {"suspend", "JOB", 1, 1, "no-image " PORT_OPTIONS, command_suspend,
     "lock a job's terminal, and print the handle (QWSSPRST)", "suspend 000017/QUSER/QPADEV0001"},
    {"restore", "JOB [HANDLE]", 1, 2, "no-image " PORT_OPTIONS, command_restore,
     "undo a suspend; without a handle, the latest", "restore 17"},
    {"message", "JOB TEXT...", 2, SIZE_MAX, FILTER_OPTIONS "status " PORT_OPTIONS, command_message,
     "break in with a message; filters can take the place of JOB",
     "message 17 'Please sign off by six.'"},
    {"end", "JOB", 1, 1, FILTER_OPTIONS "status yes " PORT_OPTIONS, command_end,
     "end a job, or all that filters choose", "end SCANNER07"},
    {"health", "", 0, 0, PORT_OPTIONS, command_health, "ask whether the daemon is alive", "health"},
    {"status", "", 0, 0, PORT_OPTIONS, command_status,
     "show the daemon's jobs, listeners and limits", "status"},
    {"reload", "", 0, 0, PORT_OPTIONS, command_reload,
     "read the configuration again, or say why not", "reload"},
    {"upgrade", "", 0, 0, PORT_OPTIONS, command_upgrade,
     "start the installed daemon, and keep all jobs", "upgrade"},
    {"lockouts", "", 0, 0, PORT_OPTIONS, command_lockouts,
     "list the users and addresses that are locked out", "lockouts"},
    {"unlock", "USER|ADDRESS", 1, 1, PORT_OPTIONS, command_unlock, "let one of them sign on again",
     "unlock PICKER1"},
    {"trace start", "JOB", 1, 1, PORT_OPTIONS, command_trace_start,
     "record a job, and print the file's path", "trace start 17"},
    {"trace stop", "JOB", 1, 1, PORT_OPTIONS, command_trace_stop, "stop recording it",
     "trace stop 17"},
    {"trace show", "FILE", 1, 1, "orders ccsid", command_trace_show, "print a trace's screens",
     "trace show --orders DSP01.trace"},
    {"connect", "HOST[:PORT]", 1, 1, "tls ca-file device type ccsid script timeout",
     command_connect, "be a 5250 display, by hand or from a script", "connect 127.0.0.1:5250"},
    {"user add", "NAME", 1, 1, "users-file", command_user_add,
     "add a user; the password is asked for, or read", "user add PICKER1"},
    {"user passwd", "NAME", 1, 1, "users-file", command_user_passwd, "change a user's password",
     "user passwd PICKER1"},
    {"user remove", "NAME", 1, 1, "users-file", command_user_remove, "remove a user",
     "user remove PICKER1"},
    {"user list", "", 0, 0, "users-file", command_user_list, "list the users", "user list"},
    {"token new", "[OPERATOR]", 0, 1, "json", command_token_new,
     "make a token and the section that goes with it", "token new monitoring"},
    {"dds check", "PATH...", 1, SIZE_MAX, "include ccsid encoding", command_dds_check,
     "check display files, message files or folders", "dds check -I src ORDERS.dspf"},
    {"dds preview", "FILE [RECORD...]", 1, SIZE_MAX,
     "include ccsid encoding indicators narrow color requests", command_dds_preview,
     "draw records with sample data", "dds preview ORDERS.dspf KEYS LISTCTL --indicators 31,32"},
    {"dds header", "FILE", 1, 1, "c cobol include ccsid encoding", command_dds_header,
     "write the records' buffers for a program", "dds header --cobol ORDERS.dspf >ORDERS.cpy"},
};

/* Options that mean something else to one command. */
static const struct {
    const char *command;
    enum option_id option;
    const char *value;
    const char *help;
} other_meanings[] = {
    {"connect", OPTION_CA_FILE, "FILE", "certificates to trust in place of the system's"},
    {"connect", OPTION_DEVICE, "NAME", "the device name to ask for"},
    {"connect", OPTION_TYPE, "TYPE", "IBM-3179-2 for 24x80, IBM-3477-FC for 27x132, or another"},
    {"connect", OPTION_CCSID, "NUMBER", "of the session (default 37)"},
};

static void print_option(FILE *out, const struct command *command, enum option_id option)
{
    const char *value = options[option].value != NULL ? options[option].value : "";
    const char *help = options[option].help;

    for (size_t i = 0; i < COUNT(other_meanings); i++) {
        if (other_meanings[i].option == option &&
            strcmp(other_meanings[i].command, command->name) == 0) {
            value = other_meanings[i].value;
            help = other_meanings[i].help;
        }
    }
    fprintf(out, "  --%-11s %-7s %s\n", options[option].name, value, help);
}

static void print_summary(FILE *out, const struct command *command)
{
    fprintf(out, "  %-11s %-17s %s\n", command->name, command->arguments, command->summary);
}

/* The commands that begin with `word`, such as "dds". */
static void print_group(FILE *out, const char *word)
{
    fprintf(out, "Usage: gate5250 %s COMMAND [OPTION]... [ARGUMENT]...\n\nCommands:\n", word);
    for (size_t i = 0; i < COUNT(commands); i++) {
        if (strncmp(commands[i].name, word, strlen(word)) == 0 &&
            commands[i].name[strlen(word)] == ' ')
            print_summary(out, &commands[i]);
    }
}

static void print_overview(FILE *out)
{
    fputs("Usage: gate5250 COMMAND [OPTION]... [ARGUMENT]...\n\nCommands:\n", out);
    for (size_t i = 0; i < COUNT(commands); i++)
        print_summary(out, &commands[i]);
    fputs("\nJOB is a job's number, its device, or NUMBER/USER/NAME.\n\nExamples:\n", out);
    for (size_t i = 0; i < COUNT(commands); i++)
        fprintf(out, "  gate5250 %s\n", commands[i].example);
    fputs("\nExit status: 0 done, 1 refused, 2 bad usage, 3 not found, 4 not authorized, 5 no "
          "daemon.\n"
          "\"gate5250 help COMMAND\" lists a command's options.\n",
          out);
}

static void print_help(FILE *out, const struct command *command)
{
    fprintf(out, "Usage: gate5250 %s [OPTION]... %s\n  %s\n\nOptions:\n", command->name,
            command->arguments, command->summary);
    for (enum option_id i = 0; i < OPTION_COUNT; i++) {
        if (text_has_word(command->options, options[i].name))
            print_option(out, command, i);
    }
    fprintf(out, "\nExample:\n  gate5250 %s\n", command->example);
}

/* `id` is what getopt_long returned for `given`: ':' for a missing value, else '?'. */
static void report_bad_option(int id, const char *given)
{
    char name[NAME_MAX];
    struct nearest nearest = {.wanted = name};

    if (id == ':') {
        complain(EXIT_USAGE, "%s needs a value", given);
        return;
    }
    if (strncmp(given, "--", strlen("--")) != 0) {
        complain(EXIT_USAGE, "there is no option -%c", optopt);
        return;
    }
    given += strlen("--");
    snprintf(name, sizeof(name), "%.*s", (int)strcspn(given, "="), given);
    for (size_t i = 0; i < OPTION_COUNT; i++)
        nearest_offer(&nearest, options[i].name);
    if (strcmp(nearest.best, name) == 0)
        complain(EXIT_USAGE, "--%s takes no value", name);
    else
        complain(EXIT_USAGE, "there is no option --%s; the nearest is --%s", name, nearest.best);
}

static bool read_options(int argc, char **argv, struct invocation *invocation)
{
    enum {
        NO_OPTION = 1,             /* what getopt_long returns for an argument */
        FIRST_LONG = UCHAR_MAX + 1 /* above what getopt_long returns for letters and mistakes */
    };
    struct option table[OPTION_COUNT + 1] = {0};
    struct words *arguments = &invocation->arguments;
    bool has_filter = false;
    int id;

    /* They take the places in `argv` of words that have been read. */
    *arguments = (struct words){(const char **)argv + 1, 0};
    for (int i = 0; i < OPTION_COUNT; i++)
        table[i] =
            (struct option){options[i].name, options[i].value ? required_argument : no_argument,
                            NULL, FIRST_LONG + i};
    while ((id = getopt_long(argc, argv, "-:hI:", table, NULL)) != -1) {
        if (id == NO_OPTION) {
            arguments->items[arguments->count++] = optarg;
            continue;
        }
        if (id == '?' || id == ':') {
            report_bad_option(id, argv[optind - 1]);
            return false;
        }
        id = id == 'h' ? OPTION_HELP : id == 'I' ? OPTION_INCLUDE : id - FIRST_LONG;
        if (invocation->options[id] != NULL &&
            text_has_word(FILTER_OPTIONS "status type", options[id].name))
            return complain(EXIT_OK, "--%s can be given only once", options[id].name);
        invocation->options[id] = optarg != NULL ? optarg : "";
        if (!has_filter && text_has_word(FILTER_OPTIONS "status", options[id].name)) {
            has_filter = true;
            invocation->has_word_before_filters = arguments->count == 2;
        }
        if (id == OPTION_INCLUDE && invocation->include_count == INCLUDES_MAX)
            return complain(EXIT_OK, "-I can be given %d times", INCLUDES_MAX);
        if (id == OPTION_INCLUDE)
            invocation->includes[invocation->include_count++] = optarg;
        if (id != OPTION_SOCKET && id != OPTION_URL)
            continue;
        if (invocation->daemon_count == DAEMONS_MAX)
            return complain(EXIT_OK, "%d daemons can be named", DAEMONS_MAX);
        if (id == OPTION_URL && strstr(invocation->options[id], "://") == NULL)
            return complain(EXIT_OK, "a URL starts with http:// or https://");
        invocation->daemons[invocation->daemon_count++] = optarg;
    }
    while (optind < argc)
        arguments->items[arguments->count++] = argv[optind++];
    return true;
}

/* Takes the command's one or two words from the arguments. */
static const struct command *find_command(struct words *arguments)
{
    char two_words[NAME_MAX];
    struct nearest nearest = {.wanted = two_words};

    snprintf(two_words, sizeof(two_words), "%s %s", arguments->items[0],
             arguments->count > 1 ? arguments->items[1] : "");
    for (size_t i = 0; i < COUNT(commands); i++) {
        size_t taken = strchr(commands[i].name, ' ') != NULL ? 2 : 1;

        if (strcmp(commands[i].name, taken == 2 ? two_words : arguments->items[0]) == 0) {
            *arguments = (struct words){arguments->items + taken, arguments->count - taken};
            return &commands[i];
        }
    }
    if (arguments->count == 1 && text_has_word(FIRST_OF_TWO_WORDS, arguments->items[0])) {
        complain(EXIT_USAGE, "\"%s\" needs a second word", arguments->items[0]);
        print_group(stderr, arguments->items[0]);
        return NULL;
    }
    if (!text_has_word(FIRST_OF_TWO_WORDS, arguments->items[0]))
        nearest.wanted = arguments->items[0];
    for (size_t i = 0; i < COUNT(commands); i++)
        nearest_offer(&nearest, commands[i].name);
    complain(EXIT_USAGE, "there is no command \"%s\"; the nearest is \"%s\"", nearest.wanted,
             nearest.best);
    return NULL;
}

static bool check_argument_count(const struct command *command, struct words arguments)
{
    const char *missing = command->arguments;

    if (arguments.count > command->most) {
        complain(EXIT_USAGE, "\"%s\" is one argument too many for \"%s\"",
                 arguments.items[command->most], command->name);
    } else if (arguments.count < command->fewest) {
        for (size_t i = 0; i < arguments.count; i++)
            missing += strcspn(missing, " ") + 1;
        complain(EXIT_USAGE, "\"%s\" needs %.*s", command->name, (int)strcspn(missing, " ."),
                 missing);
    } else {
        return true;
    }
    fprintf(stderr, "Usage: gate5250 %s [OPTION]... %s\nExample: gate5250 %s\n", command->name,
            command->arguments, command->example);
    return false;
}

/* Makes 000017/QUSER/DESK of 17/QUSER/DESK, as an IBM i does. The result lasts until exit. */
static const char *with_whole_job_number(const char *given)
{
    static char whole[NAME_MAX];
    int digits = (int)strspn(given, "0123456789");

    if (digits == 0 || digits >= JOB_NUMBER_DIGITS || given[digits] != '/')
        return given;
    snprintf(whole, sizeof(whole), "%.*s%s", JOB_NUMBER_DIGITS - digits, "000000", given);
    return whole;
}

/* Puts what an IBM i user would type into the form that the daemon takes. */
static void accept_ibm_spellings(const struct command *command, struct invocation *invocation)
{
    if (invocation->arguments.count > 0 &&
        (strstr(command->arguments, "JOB") != NULL || strstr(command->arguments, "DEVICE") != NULL))
        invocation->arguments.items[0] = with_whole_job_number(invocation->arguments.items[0]);
    for (size_t i = 0; i < OPTION_COUNT; i++) {
        const char *value = invocation->options[i];

        if (value == NULL || !text_has_word(FILTER_OPTIONS "status type", options[i].name))
            continue;
        if (strcasecmp(value, "*ALL") == 0)
            invocation->options[i] = NULL;
        else if (i == OPTION_FILE && strncasecmp(value, "*LIBL/", strlen("*LIBL/")) == 0)
            invocation->options[i] += strlen("*LIBL/");
    }
}

static enum exit_code run(const struct command *command, struct invocation *invocation)
{
    if (invocation->options[OPTION_HELP] != NULL) {
        print_help(stdout, command);
        return EXIT_OK;
    }
    for (size_t i = 0; i < OPTION_COUNT; i++) {
        if (invocation->options[i] != NULL && !text_has_word(command->options, options[i].name))
            return complain(EXIT_USAGE, "\"%s\" takes no --%s", command->name, options[i].name);
    }
    if (command->run == command_message && names_many_jobs(invocation))
        return message_many_jobs(invocation);
    if (command->run == command_end && names_many_jobs(invocation))
        return end_many_jobs(invocation);
    if (!check_argument_count(command, invocation->arguments))
        return EXIT_USAGE;
    accept_ibm_spellings(command, invocation);
    const char *status = invocation->options[OPTION_STATUS];
    if (status != NULL && job_status_named(status) == STATUS_COUNT)
        return complain(EXIT_USAGE, "--status takes one of" JOB_STATUS_WORDS ", not \"%s\"",
                        status);
    if (invocation->daemon_count == 1 || !text_has_word(command->options, "url") ||
        text_has_word("jobs history play search top status reload upgrade health lockouts unlock",
                      command->name))
        return command->run(invocation);
    if (command->fewest == 0)
        return complain(EXIT_USAGE, "\"%s\" is for one daemon at a time", command->name);
    return run_where_job_is(invocation, command->run);
}

int main(int argc, char **argv)
{
    struct invocation invocation = {0};

    if (!read_options(argc, argv, &invocation))
        return complain(EXIT_USAGE, "try \"gate5250 --help\"");
    if (invocation.options[OPTION_VERSION] != NULL) {
        puts("gate5250 " PACKAGE_VERSION);
        return EXIT_OK;
    }
    if (invocation.arguments.count > 0 && strcmp(invocation.arguments.items[0], "help") == 0) {
        invocation.options[OPTION_HELP] = "";
        invocation.arguments.items++;
        invocation.arguments.count--;
    }
    bool helps = invocation.options[OPTION_HELP] != NULL;
    if (invocation.arguments.count == 0) {
        print_overview(helps ? stdout : stderr);
        return helps ? EXIT_OK : EXIT_USAGE;
    }
    if (helps && invocation.arguments.count == 1 &&
        text_has_word(FIRST_OF_TWO_WORDS, invocation.arguments.items[0])) {
        print_group(stdout, invocation.arguments.items[0]);
        return EXIT_OK;
    }
    daemons_from_environment(&invocation);
    const struct command *command = find_command(&invocation.arguments);
    enum exit_code code = command != NULL ? run(command, &invocation) : EXIT_USAGE;
    return fflush(stdout) == 0 ? (int)code : (int)complain(EXIT_REFUSED, "cannot write the output");
}
