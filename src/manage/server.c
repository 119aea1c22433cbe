/* The management port's sockets and HTTP servers: see manage.h. */
#include "manage/request.h"

#include "base/log.h"
#include "net/listener.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/bufferevent_ssl.h>
#include <openssl/ssl.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    HEADERS_MAX = 16384,
    BODY_MAX = 65536,
    INPUT_MAX = 2 * (HEADERS_MAX + BODY_MAX),
    IDLE_SECONDS = 60,
    ALL_METHODS = 0xFFFF,
};

static struct server {
    const struct management *settings;
    const struct address *address;
    SSL_CTX *tls;
    struct evhttp *http;
} servers[2];

/* evhttp's own limits miss an endless chunk-size line, and bytes sent during a reply. */
static void limit_input(struct evbuffer *input, const struct evbuffer_cb_info *change,
                        void *context)
{
    if (change->n_added == 0 || evbuffer_get_length(input) <= INPUT_MAX)
        return;
    bufferevent_disable(context, EV_READ);
    bufferevent_trigger_event(context, BEV_EVENT_READING | BEV_EVENT_ERROR,
                              BEV_TRIG_DEFER_CALLBACKS);
}

/* If this fails, evhttp goes on in plain text; on_request refuses that. */
static struct bufferevent *make_stream(struct event_base *base, void *context)
{
    const struct server *server = context;
    SSL *tls = server->tls != NULL ? SSL_new(server->tls) : NULL;
    struct bufferevent *stream =
        tls != NULL ? bufferevent_openssl_socket_new(base, -1, tls, BUFFEREVENT_SSL_ACCEPTING,
                                                     BEV_OPT_CLOSE_ON_FREE)
                    : bufferevent_socket_new(base, -1, BEV_OPT_CLOSE_ON_FREE);

    if (stream != NULL)
        evbuffer_add_cb(bufferevent_get_input(stream), limit_input, stream);
    return stream;
}

static void on_request(struct evhttp_request *http, void *context)
{
    const struct server *server = context;
    struct bufferevent *stream =
        evhttp_connection_get_bufferevent(evhttp_request_get_connection(http));

    if (server->tls != NULL && bufferevent_openssl_get_ssl(stream) == NULL)
        evhttp_send_error(http, HTTP_SERVUNAVAIL, NULL);
    else
        routes_dispatch(http, server->settings,
                        address_path(server->address) != NULL ? bufferevent_getfd(stream) : -1);
}

static bool start_server(struct server *server, struct error *error)
{
    if (server->address->length == 0)
        return true;
    struct evconnlistener *listener =
        listener_open(server->address, "management", NULL, NULL, error);
    if (listener == NULL)
        return false;
    server->http = evhttp_new(loop_base());
    if (server->http == NULL || evhttp_bind_listener(server->http, listener) == NULL) {
        evconnlistener_free(listener);
        return fail_no_memory(error);
    }
    evhttp_set_bevcb(server->http, make_stream, server);
    evhttp_set_gencb(server->http, on_request, server);
    evhttp_set_allowed_methods(server->http, ALL_METHODS);
    evhttp_set_max_headers_size(server->http, HEADERS_MAX);
    evhttp_set_max_body_size(server->http, BODY_MAX);
    evhttp_set_timeout(server->http, IDLE_SECONDS);
    return true;
}

bool management_start(const struct management *settings, struct error *error)
{
    servers[0] = (struct server){settings, &settings->address, settings->tls, NULL};
    servers[1] = (struct server){settings, &settings->socket, NULL, NULL};
    return start_server(&servers[0], error) && start_server(&servers[1], error);
}

void management_stop(void)
{
    for (struct server *server = servers; server < servers + COUNT(servers); server++) {
        if (server->http == NULL)
            continue;
        evhttp_free(server->http);
        server->http = NULL;
        if (address_path(server->address) != NULL)
            unlink(address_path(server->address));
    }
}
