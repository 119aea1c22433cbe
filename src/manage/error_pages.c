/* evhttp's own refusals, as JSON: see error_pages.h. */
#include "manage/error_pages.h"

#include "loop/loop.h"
#include "manage/request.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/http.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    PAGE_MAX = 512, /* with its headers */
    LINGERERS_MAX = 16,
    LINGER_MILLISECONDS = 2000,
    DISCARD_SIZE = 16384,
};

#define PAGE_END "</BODY></HTML>\n"

/*
 * To close a socket with input unread resets the connection, and a client that is still sending
 * would never see the answer. So a copy of the socket discards the rest, for a short while.
 */
static struct lingerer {
    bool is_in_use;
    struct event readable;
    struct timer deadline;
} lingerers[LINGERERS_MAX];

static void stop_lingering(void *context)
{
    struct lingerer *lingerer = context;

    event_del(&lingerer->readable);
    timer_cancel(&lingerer->deadline);
    close(event_get_fd(&lingerer->readable));
    lingerer->is_in_use = false;
}

static void discard_input(evutil_socket_t descriptor, short what, void *lingerer)
{
    char bytes[DISCARD_SIZE];
    ssize_t length = recv(descriptor, bytes, sizeof(bytes), MSG_DONTWAIT);

    (void)what;
    if (length == 0 || (length < 0 && errno != EAGAIN && errno != EINTR))
        stop_lingering(lingerer);
}

static void linger(struct bufferevent *stream)
{
    struct lingerer *lingerer = lingerers;

    while (lingerer < lingerers + LINGERERS_MAX && lingerer->is_in_use)
        lingerer++;
    if (lingerer == lingerers + LINGERERS_MAX)
        return;
    int copy = fcntl(bufferevent_getfd(stream), F_DUPFD_CLOEXEC, 0);
    if (copy < 0)
        return;
    bufferevent_disable(stream, EV_READ);
    lingerer->is_in_use = true;
    event_assign(&lingerer->readable, loop_base(), copy, EV_READ | EV_PERSIST, discard_input,
                 lingerer);
    event_add(&lingerer->readable, NULL);
    timer_init(&lingerer->deadline, stop_lingering, lingerer);
    timer_set(&lingerer->deadline, LINGER_MILLISECONDS);
}

/* The status of the page that `output` holds, or 0 if it holds anything else. */
static long status_of_page(struct evbuffer *output)
{
    size_t length = evbuffer_get_length(output);
    char text[PAGE_MAX + 1] = "";

    if (length > PAGE_MAX || length < strlen(PAGE_END) ||
        evbuffer_search(output, PAGE_END, strlen(PAGE_END), NULL).pos !=
            (ev_ssize_t)(length - strlen(PAGE_END)))
        return 0;
    memcpy(text, evbuffer_pullup(output, -1), length);
    return strtol(text + strlen("HTTP/1.1 "), NULL, 10);
}

static void replace_page(struct evbuffer *output, const char *status, const struct error *error)
{
    struct buffer answer = reply_begin();

    json_text_error(&answer, error);
    json_text_close(&answer, '}');
    /* A socket's stream freezes the front of its output, but thaws it by itself to send. */
    evbuffer_unfreeze(output, true);
    evbuffer_drain(output, evbuffer_get_length(output));
    evbuffer_add_printf(output,
                        "HTTP/1.1 %s\r\nContent-Type: application/json\r\n"
                        "Content-Length: %zu\r\nConnection: close\r\n\r\n%s\n",
                        status, answer.length + 1, buffer_string(&answer));
    buffer_release(&answer);
}

static void on_output(struct evbuffer *output, const struct evbuffer_cb_info *change, void *stream)
{
    long status = change->n_added > 0 ? status_of_page(output) : 0;
    struct error error;

    if (status == HTTP_ENTITYTOOLARGE) {
        error_set(&error, ERROR_LIMIT, "A request's body has at most %d bytes.", BODY_MAX);
        replace_page(output, "413 Content Too Large", &error);
    } else if (status == HTTP_BADREQUEST) {
        error_set(&error, ERROR_BAD_REQUEST,
                  "The request is not valid HTTP, or its URL and headers have more than %d bytes.",
                  HEADERS_MAX);
        replace_page(output, "400 Bad Request", &error);
    } else if (status == HTTP_EXPECTATIONFAILED) {
        error_set(&error, ERROR_BAD_REQUEST, "The header Expect takes only 100-continue.");
        replace_page(output, "417 Expectation Failed", &error);
    } else {
        return;
    }
    linger(stream);
}

void error_pages_watch(struct bufferevent *stream)
{
    evbuffer_add_cb(bufferevent_get_output(stream), on_output, stream);
}

void error_pages_stop(void)
{
    for (size_t i = 0; i < LINGERERS_MAX; i++) {
        if (lingerers[i].is_in_use)
            stop_lingering(&lingerers[i]);
    }
}
