/*
 * Stands in for an IBM i or an application: server host|application FILE.
 *
 * It prints its port, and answers each key with the file's next line: for a host, a data stream in
 * hex; for an application, a request. It runs until it is killed.
 */
#include "peer.h"

#include "base/text.h"
#include "loop/loop.h"
#include "net/framing.h"
#include "stream/record.h"

#include <event2/listener.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ANSWERS_MAX = 256,
    BACKLOG = 16384,
    AGREEMENTS = 4, /* to end-of-record and binary, each way */
};

struct session {
    struct peer_end peer;
    size_t next;
    int agreements;
};

static struct buffer answers[ANSWERS_MAX];
static size_t answer_count;
static bool is_host;

static struct reader next_answer(struct session *session)
{
    return buffer_reader(&answers[session->next++ % answer_count]);
}

static bool on_record(void *context, struct reader record, struct error *error)
{
    struct session *session = context;

    (void)record;
    (void)error;
    channel_send_record(session->peer.channel, next_answer(session));
    return true;
}

static bool on_option(void *context, uint8_t verb, uint8_t option, struct error *error)
{
    struct session *session = context;

    (void)verb;
    if (option == TELNET_TELOPT_TTYPE)
        peer_send_terminal_type(&session->peer, reader_of(&(uint8_t){TELNET_TTYPE_SEND}, 1));
    else if (++session->agreements == AGREEMENTS)
        return on_record(session, reader_of(NULL, 0), error);
    return true;
}

static bool on_terminal_type(void *context, uint8_t option, struct reader body, struct error *error)
{
    (void)option;
    (void)body;
    (void)error;
    peer_send_option(context, TELNET_DO, TELNET_TELOPT_EOR);
    peer_send_option(context, TELNET_WILL, TELNET_TELOPT_EOR);
    peer_send_option(context, TELNET_DO, TELNET_TELOPT_BINARY);
    peer_send_option(context, TELNET_WILL, TELNET_TELOPT_BINARY);
    return true;
}

/* The greeting gets the file's first line, which opens the files and is never sent again. */
static void on_replies(void *context, struct reader bytes)
{
    struct session *session = context;
    struct reader line;

    while (reader_take_until(&bytes, '\n', &line)) {
        if (reader_skip_prefix(&line, "{\"ok\":false", strlen("{\"ok\":false")))
            return;
        session->next += session->next > 0 && session->next % answer_count == 0;
        channel_send(session->peer.channel, next_answer(session));
    }
}

static void on_closed(void *context, const char *cause)
{
    struct session *session = context;

    (void)cause;
    channel_close(session->peer.channel);
    telnet_finish(&session->peer.telnet);
    free(session);
}

static void on_accept(struct evconnlistener *listener, evutil_socket_t descriptor,
                      struct sockaddr *address, int length, void *context)
{
    static const struct telnet_handler telnet = {on_option, on_terminal_type, on_record};
    static const struct channel_handler host = {peer_receive, on_closed, NULL, NULL};
    static const struct channel_handler application = {on_replies, on_closed, NULL, NULL};
    struct session *session = need(calloc(1, sizeof(*session)));

    (void)listener;
    (void)address;
    (void)length;
    (void)context;
    session->peer.channel = need(channel_new(descriptor, is_host ? &host : &application, session));
    if (!telnet_start(&session->peer.telnet, &telnet, session))
        give_up("out of memory");
    if (is_host)
        peer_send_option(&session->peer, TELNET_DO, TELNET_TELOPT_TTYPE);
}

static void read_answers(const char *path)
{
    static char line[2 * RECORD_LENGTH_MAX];
    FILE *file = fopen(path, "r");

    if (file == NULL)
        give_up("cannot read the file of answers");
    while (answer_count < ANSWERS_MAX && fgets(line, sizeof(line), file) != NULL) {
        struct buffer *answer = &answers[answer_count++];
        struct buffer stream = buffer_with_limit(RECORD_DATA_MAX);

        *answer = buffer_with_limit(RECORD_LENGTH_MAX);
        if (!is_host)
            buffer_text(answer, line);
        else if (hex_read(strtok(line, "\n"), &stream))
            record_build(answer, OPCODE_PUT_GET, buffer_reader(&stream));
        buffer_release(&stream);
    }
    fclose(file);
}

int main(int argc, char **argv)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t length = sizeof(address);

    if (argc != 3)
        give_up("usage: server host|application FILE");
    is_host = strcmp(argv[1], "host") == 0;
    read_answers(argv[2]);
    peer_set_up();
    struct evconnlistener *listener = need(evconnlistener_new_bind(
        loop_base(), on_accept, NULL, 0, BACKLOG, (struct sockaddr *)&address, (int)length));
    getsockname(evconnlistener_get_fd(listener), (struct sockaddr *)&address, &length);
    printf("%d\n", ntohs(address.sin_port));
    return event_base_dispatch(loop_base());
}
