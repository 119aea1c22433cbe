/*
 * The link between processes. The input is messages with a NUL between them. They come to the front
 * over a real link, and each is also read as a terminal, a request, a census and an answer.
 */
#include "fuzz.h"

#include "loop/channel.h"
#include "manage/detached.h"
#include "manage/gather.h"
#include "manage/last_hour.h"
#include "net/accept.h"
#include "upgrade/notes.h"
#include "upgrade/terminal.h"

#include <sys/socket.h>
#include <unistd.h>

enum {
    OLD_PID = 7
};

static void ignore_answer(void *context, const struct link_answer *answer)
{
    (void)context;
    require(answer->status == HTTP_OK);
}

static void read_as_terminal(struct link_message *message)
{
    int pair[2];

    require(socketpair(AF_UNIX, SOCK_STREAM, 0, pair) == 0);
    message->descriptor = pair[0];
    struct connection *connection = terminal_receive(message, NULL);
    if (connection != NULL) {
        require(negotiation_is_complete(&connection_peer(connection)->negotiation));
        connection_dismiss(connection, 0);
    }
    close(pair[1]);
}

static void take_other(struct link_message *message)
{
    static const struct gateway gateway;
    static const struct sign_on_settings sign_on = {.lockout = 1000};
    struct detached *request = detached_read(message, &gateway, ignore_answer, NULL);
    struct error error;

    link_message_check_hello(message, &error);
    if (request != NULL)
        detached_reply(request, HTTP_OK, "text/plain");
    read_as_terminal(message);
    note_take_ended(message);
    note_take_numbers(message);
    note_take_failure(message, &sign_on);
    last_hour_import(message);
}

static void read_as_answer(struct reader bytes)
{
    static struct census census;
    struct link_answer answer;

    if (link_answer_parse(bytes, &answer))
        require(answer.body.left < bytes.left);
    census_read(&census, &census.processes[0], bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct reader rest = reader_of(data, size);
    int pair[2];

    require(loop_start() && process_link_make_pair(pair));
    old_processes_start(take_other);
    old_process_add(pair[0])->pid = OLD_PID;
    while (rest.left > 0) {
        struct reader message = reader_take_other_than(&rest, '\0');

        reader_skip_prefix(&rest, "", 1);
        read_as_answer(message);
        if (message.left > 0)
            send(pair[1], message.next, message.left, MSG_DONTWAIT);
        require(old_process_catch_up(OLD_PID));
    }
    close(pair[1]);
    old_processes_stop();
    require(roster_next(NULL) == NULL && accept_open_count() == 0);
    sign_on_forget_failures();
    channels_abandon();
    loop_finish();
    return 0;
}
