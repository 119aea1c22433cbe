/* What the parts of the gate5250 command share. */
#ifndef GATE5250_CLI_CLI_H
#define GATE5250_CLI_CLI_H

#include "base/json.h"
#include "base/text.h"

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
    OPTION_FILE,
    OPTION_RECORD,
    OPTION_STATUS,
    OPTION_FORMAT,
    OPTION_LENGTH,
    OPTION_BINARY,
    OPTION_NO_IMAGE,
    OPTION_INCLUDE,
    OPTION_CCSID,
    OPTION_INDICATORS,
    OPTION_NARROW,
    OPTION_COLOR,
    OPTION_REQUESTS,
    OPTION_C,
    OPTION_COBOL,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT,
};

enum {
    INCLUDES_MAX = 64
};

struct invocation {
    const char *options[OPTION_COUNT]; /* NULL if not given; "" for a flag that was */
    const char *includes[INCLUDES_MAX];
    size_t include_count;
    struct words arguments; /* after the command's own words */
};

typedef enum exit_code command_function(const struct invocation *invocation);

command_function command_jobs, command_qwsrtvoi, command_screen, command_suspend, command_restore,
    command_message, command_end, command_health, command_token_new, command_dds_check,
    command_dds_preview, command_dds_header, command_qsnqry5250, command_qwsqryws, command_qwssetws;

/* Prints "gate5250: ..." to standard error, and passes `code` on. */
enum exit_code complain(enum exit_code code, const char *format, ...) PRINTF_LIKE(2, 3);

/* client.c: one request to the management port. Failures are reported there. */
struct query {
    const char *path;
    json_object *parameters; /* taken over; may be NULL */
    bool posts;
    bool wants_bytes;
};

enum exit_code client_ask(const struct invocation *invocation, struct query query,
                          struct buffer *body);
enum exit_code client_ask_json(const struct invocation *invocation, struct query query,
                               json_object **answer);

/* output.c. Text from a job is made printable on its way out. */
struct column {
    const char *title;
    const char *member;
};

void print_line(const char *text);

/* `columns` ends in a NULL title. */
void print_table(const struct column *columns, json_object *rows);

#endif
