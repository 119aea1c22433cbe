/* What the parts of the gate5250 command share. */
#ifndef GATE5250_CLI_CLI_H
#define GATE5250_CLI_CLI_H

#include "base/json_text.h"
#include "base/text.h"
#include "job/status.h"

enum exit_code {
    EXIT_OK = 0,
    EXIT_REFUSED = 1, /* by the daemon; or a display file has errors */
    EXIT_USAGE = 2,
    EXIT_MISSING = 3, /* no such job; or only a referenced file is missing */
    EXIT_FORBIDDEN = 4,
    EXIT_UNREACHABLE = 5,
};

enum option_id {
    OPTION_SOCKET,
    OPTION_URL,
    OPTION_TOKEN_FILE,
    OPTION_CA_FILE,
    OPTION_JSON,
    OPTION_USER,
    OPTION_DEVICE,
    OPTION_SERVICE,
    OPTION_TYPE,
    OPTION_FOLLOW,
    OPTION_TIMES,
    OPTION_ORDERS,
    OPTION_NEVER_SHOWN,
    OPTION_USERS_FILE,
    OPTION_FILE,
    OPTION_RECORD,
    OPTION_SCREEN,
    OPTION_HOST_USER,
    OPTION_HOST_DEVICE,
    OPTION_STATUS,
    OPTION_FORMAT,
    OPTION_LENGTH,
    OPTION_BINARY,
    OPTION_NO_IMAGE,
    OPTION_INCLUDE,
    OPTION_CCSID,
    OPTION_ENCODING,
    OPTION_INDICATORS,
    OPTION_NARROW,
    OPTION_COLOR,
    OPTION_REQUESTS,
    OPTION_C,
    OPTION_COBOL,
    OPTION_YES,
    OPTION_TLS,
    OPTION_SCRIPT,
    OPTION_TIMEOUT,
    OPTION_ENDED,
    OPTION_SINCE,
    OPTION_UNTIL,
    OPTION_LIMIT,
    OPTION_FROM,
    OPTION_PLAIN,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT,
};

enum {
    JSON_OUTPUT_MAX = 1 << 30,
    INCLUDES_MAX = 64,
    DAEMONS_MAX = 64
};

struct invocation {
    const char *options[OPTION_COUNT]; /* NULL if not given; "" for a flag that was */
    const char *includes[INCLUDES_MAX];
    size_t include_count;
    const char *daemons[DAEMONS_MAX]; /* each a URL or a socket's path */
    size_t daemon_count;
    struct words arguments;       /* after the command's own words */
    bool has_word_before_filters; /* between the command and its first filter stands one argument */
};

typedef enum exit_code command_function(const struct invocation *invocation);

command_function command_jobs, command_qwsrtvoi, command_screen, command_suspend, command_restore,
    command_message, command_end, command_health, command_token_new, command_dds_check,
    command_dds_preview, command_dds_header, command_qsnqry5250, command_qwsqryws, command_qwssetws,
    command_top, command_watch, command_history, command_records, command_trace_start,
    command_trace_stop, command_trace_show, command_user_add, command_user_passwd,
    command_user_remove, command_user_list;

/* many_jobs.c: "message" and "end" with filters, or with a pattern in the place of JOB. */
bool names_many_jobs(const struct invocation *invocation);
command_function message_many_jobs, end_many_jobs;

/* status_command.c */
command_function command_status, command_reload, command_upgrade;

command_function command_connect;
/* past_commands.c and play.c */
command_function command_search, command_play, list_ended_jobs;

/* lockout_commands.c */
command_function command_lockouts, command_unlock;

/* screen --follow. */
enum exit_code follow_screen(const struct invocation *invocation, const char *job);

/* daemons.c */
void daemons_from_environment(struct invocation *invocation);
struct invocation for_daemon(const struct invocation *invocation, const char *name);
struct json *filters_of(const struct invocation *invocation);

/*
 * The caller puts what these give. The first joins the daemons' answers, and with several daemons
 * each job has "daemon".
 */
enum exit_code gather_jobs(const struct invocation *invocation, struct json **answer);
enum exit_code look_up_job(const struct invocation *invocation,
                           struct json **job); /* the first argument */
enum exit_code run_where_job_is(const struct invocation *invocation, command_function *run);

/* Prints "gate5250: ..." to standard error, and passes `code` on. */
enum exit_code complain(enum exit_code code, const char *format, ...) PRINTF_LIKE(2, 3);

/* While held, only the last is kept, and is printed when they are let go. */
void complaints_hold(bool holds);
void complaints_forget(void);

/* --count, which is -1 if not given; and --color. Each reports a bad value. */
bool get_count(const struct invocation *invocation, long *count);
bool get_colour(const struct invocation *invocation, bool *colour);

/* client.c: one request to the first daemon's management port. Failures are reported there. */
struct query {
    const char *path;
    struct json *parameters; /* taken over; may be NULL */
    bool posts;
    bool wants_bytes;
};

enum exit_code client_ask(const struct invocation *invocation, struct query query,
                          struct buffer *body);
enum exit_code client_ask_json(const struct invocation *invocation, struct query query,
                               struct json **answer);

/*
 * After an upgrade, an answer about many jobs leaves out those of an old process that hangs, and
 * client_ask_json warns of it. Such an answer counts as one from a daemon that cannot be reached.
 */
bool is_incomplete(const struct json *answer);
enum exit_code unless_incomplete(enum exit_code code, const struct json *answer);
void add_missing_processes(struct json *whole, const struct json *answer);

/* Passes on the lines of an endless answer, until `take` returns false. */
enum exit_code client_follow(const struct invocation *invocation, struct query query,
                             bool (*take)(void *context, const char *line), void *context);

/* output.c. Text from a job is made printable on its way out. */
struct column {
    const char *title;
    const char *member;
};

void print_line(const char *text);
void print_json(const struct json *value);

/* `columns` ends in a NULL title. */
void print_table(const struct column *columns, struct json *rows);

/*
 * The same in at most `room` columns. The members in `expendable`, which ends in NULL, are left
 * out in that order until the table fits. What is still too wide is cut off at the right.
 */
void print_table_within(const struct column *columns, struct json *rows, size_t room,
                        const char *const *expendable);

/* The same again. The members that `optional` lists are left out if no row has a value for them. */
void print_table_without_empty(const struct column *columns, struct json *rows, size_t room,
                               const char *const *expendable, const char *optional);

#endif
