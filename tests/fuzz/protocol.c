/*
 * The application protocol, on a whole job over socket pairs. A line is a request, unless it
 * starts with K, for a key with its fields, or with S, R or M for an operator's doings.
 */
#include "fuzz.h"

#include "base/log.h"
#include "daemon/config.h"
#include "job/table.h"
#include "loop/channel.h"
#include "net/accept.h"

#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define NEGOTIATION \
    "\xFF\xFC\x27\xFF\xFB\x18\xFF\xFA\x18\x00IBM-3477-" \
    "FC\xFF\xF0\xFF\xFB\x19\xFF\xFD\x19\xFF\xFB\x00\xFF\xFD\x00"
#define CANCEL_INVITE "\x00\x0A\x12\xA0\x00\x00\x04\x00\x00\x0A\xFF\xEF"
#define SAVE_SCREEN "\x00\x0C\x12\xA0\x00\x00\x04\x00\x00\x04\x04\x02\xFF\xEF"
#define SAVED_SCREEN "\x00\x0D\x12\xA0\x00\x00\x04\x00\x00\x04\x04\x12\x00\xFF\xEF"
#define put(descriptor, literal) send(descriptor, literal, sizeof(literal) - 1, MSG_DONTWAIT)

static struct config *config;
static int application_listener;
static char folder[] = "/tmp/gate5250-fuzz-XXXXXX";
static char socket_path[sizeof(folder) + sizeof("/socket")];

static bool check_log(enum log_level level, const char *subject, const char *line)
{
    (void)level;
    (void)subject;
    require(strstr(line, "could not follow") == NULL);
    return true;
}

static void clean_up(void)
{
    unlink(socket_path);
    rmdir(folder);
}

static void set_up(void)
{
    char path[sizeof(folder) + sizeof("/conf")];
    struct address address;
    struct error error;

    require(mkdtemp(folder) != NULL && atexit(clean_up) == 0 && loop_start());
    snprintf(path, sizeof(path), "%s/conf", folder);
    snprintf(socket_path, sizeof(socket_path), "%s/socket", folder);
    FILE *file = fopen(path, "w");
    require(file != NULL);
    fputs("[gateway]\nlibrary_path = \"" SOURCE_FOLDER
          "/examples/orders\"\n[device *]\nquery = no\n"
          "[listener l]\naddress = 127.0.0.1:0\nservice = a\n"
          "[application a]\nconnect = unix:socket\nlibrary_list = DEMO\nsign_on = none\n",
          file);
    fclose(file);
    config = config_read(path);
    unlink(path);
    application_listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
    require(config != NULL && address_of_path(socket_path, &address, &error));
    require(bind(application_listener, address_raw(&address), address.length) == 0 &&
            listen(application_listener, 1) == 0);
    setenv("GATE5250_ABORT_ON_BUG", "1", true);
    signal(SIGPIPE, SIG_IGN);
    log_set_sink(check_log);
}

/* Turns the loop, and answers for the terminal, until nothing more comes. */
static void settle(int terminal, int application)
{
    static char bytes[1 << 16];

    for (bool busy = true; busy;) {
        event_base_loop(loop_base(), EVLOOP_NONBLOCK);
        busy = recv(application, bytes, sizeof(bytes), MSG_DONTWAIT) > 0;
        ssize_t length = recv(terminal, bytes, sizeof(bytes), MSG_DONTWAIT);
        if (length <= 0)
            continue;
        busy = true;
        if (memmem(bytes, (size_t)length, CANCEL_INVITE, sizeof(CANCEL_INVITE) - 1) != NULL)
            put(terminal, CANCEL_INVITE);
        if (memmem(bytes, (size_t)length, SAVE_SCREEN, sizeof(SAVE_SCREEN) - 1) != NULL)
            put(terminal, SAVED_SCREEN);
    }
}

static void press(int terminal, struct reader reply)
{
    struct buffer record = buffer_with_limit(RECORD_LENGTH_MAX);

    record_build_flagged(&record, reply.left == 0 ? FLAG_ATTENTION : 0, OPCODE_PUT_GET, reply);
    send(terminal, record.data, record.length, MSG_DONTWAIT);
    put(terminal, "\xFF\xEF");
    buffer_release(&record);
}

static void act(struct job *job, int terminal, int application, struct reader line)
{
    int handles[INTERRUPTIONS_MAX];
    size_t count = job_handles(job, handles);
    struct error error;

    if (reader_skip_prefix(&line, "K", 1)) {
        press(terminal, line);
    } else if (reader_peek(&line, 0) == 'S') {
        job_suspend(job, line.left % 2, NULL, NULL);
    } else if (reader_peek(&line, 0) == 'R' && count > 0) {
        job_restore(job, handles[line.left % count], line.left % 2, &error);
    } else if (reader_peek(&line, 0) == 'M') {
        job_message(job, "FUZZ", "Hello", NULL, NULL);
    } else {
        send(application, line.next, line.left, MSG_DONTWAIT);
        put(application, "\n");
        /* Without threads a file is loaded at once, and its request needs one more nudge. */
        settle(terminal, application);
        put(application, "\n");
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct reader input = reader_of(data, size);
    struct reader line;
    int ends[2];

    if (config == NULL)
        set_up();
    const struct terminal_port *port = &config->listeners->port;
    require(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    accept_terminal(NULL, ends[0], (struct sockaddr *)&port->address.storage,
                    (int)port->address.length, (void *)port);
    put(ends[1], NEGOTIATION);
    settle(ends[1], -1);
    int application = accept(application_listener, NULL, NULL);
    require(application >= 0);
    while (table_first() != NULL && reader_take_until(&input, '\n', &line)) {
        act(table_first(), ends[1], application, line);
        settle(ends[1], application);
    }
    if (table_first() != NULL)
        job_end(table_first(), END_OTHER, ENDING_SILENT, "the input has ended", "");
    connections_close_unowned();
    close(ends[1]);
    close(application);
    event_base_loop(loop_base(), EVLOOP_NONBLOCK);
    channels_abandon();
    require(config->holds == 0);
    return 0;
}
