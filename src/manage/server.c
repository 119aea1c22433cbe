/* The management port's sockets and HTTP servers: see manage.h. */
#include "manage/job_scan.h"

#include "base/log.h"
#include "manage/audit.h"
#include "manage/error_pages.h"
#include "net/listener.h"
#include "upgrade/call.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/bufferevent_ssl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <openssl/ssl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    INPUT_MAX = 2 * (HEADERS_MAX + BODY_MAX),
    IDLE_SECONDS = 60,
    CONNECTIONS_MAX = 256, /* for each server, so that the TCP port cannot crowd out the socket */
    ALL_METHODS = 0xFFFF,
};

static const struct management *current;

static const char *const names[] = {"management", "management-socket"};

/* Of the Unix socket, if this process is to remove it; else "". */
static char owned_path[ADDRESS_TEXT_SIZE];

static struct server {
    struct address address;
    SSL_CTX *tls; /* a reference of our own */
    struct evhttp *http;
    int own_socket; /* that it has bound itself, or 0 */
    bool needs_tls; /* one of its sockets is beyond loopback */
    int connections;
} servers[2];

/* A stream whose evhttp connection is yet to be made. */
struct newcomer {
    struct deferred deferred;
    struct server *server;
    struct bufferevent *stream;
};

static void fail_stream(struct bufferevent *stream)
{
    bufferevent_disable(stream, EV_READ);
    bufferevent_trigger_event(stream, BEV_EVENT_READING | BEV_EVENT_ERROR,
                              BEV_TRIG_DEFER_CALLBACKS);
}

/*
 * evhttp's own limits miss an endless chunk-size line, and bytes sent during a reply. In place of
 * the line it gets one that is no size, which it refuses as it does a body that is too large.
 */
static void limit_input(struct evbuffer *input, const struct evbuffer_cb_info *change,
                        void *context)
{
    static const char no_size[] = "x\r\n";

    if (change->n_added == 0 || evbuffer_get_length(input) <= INPUT_MAX)
        return;
    if (evbuffer_search(input, "\n", 1, NULL).pos >= 0) {
        fail_stream(context);
        return;
    }
    evbuffer_drain(input, evbuffer_get_length(input));
    evbuffer_prepend(input, no_size, strlen(no_size));
}

static void on_closed(struct evhttp_connection *connection, void *context)
{
    struct server *server = context;

    server->connections--;
    events_forget_connection(connection);
}

/* evhttp 2.1 tells nobody of a new connection, but makes it the argument of its stream's callbacks.
 */
static void count_connection(struct deferred *deferred)
{
    static const char busy[] =
        "HTTP/1.1 503 Too many connections\r\nContent-Type: application/json\r\n"
        "Connection: close\r\n\r\n"
        "{\"error\":{\"id\":\"GWY0003\",\"text\":\"The port takes %d connections at once.\"}}\n";
    struct newcomer *newcomer = CONTAINER_OF(deferred, struct newcomer, deferred);
    struct server *server = newcomer->server;
    int descriptor = bufferevent_getfd(newcomer->stream);
    void *connection = NULL;

    bufferevent_getcb(newcomer->stream, NULL, NULL, NULL, &connection);
    if (connection != NULL) {
        evhttp_connection_set_closecb(connection, on_closed, server);
        setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        server->connections++;
    }
    if (connection != NULL && server->connections > CONNECTIONS_MAX) {
        if (server->tls == NULL)
            dprintf(descriptor, busy, CONNECTIONS_MAX);
        fail_stream(newcomer->stream);
    }
    bufferevent_decref(newcomer->stream);
    free(newcomer);
}

/* If this fails, evhttp goes on in plain text; on_request refuses that. */
static struct bufferevent *make_stream(struct event_base *base, void *context)
{
    struct server *server = context;
    struct newcomer *newcomer = malloc(sizeof(*newcomer));
    SSL *tls = server->tls != NULL ? SSL_new(server->tls) : NULL;
    struct bufferevent *stream =
        tls != NULL ? bufferevent_openssl_socket_new(base, -1, tls, BUFFEREVENT_SSL_ACCEPTING,
                                                     BEV_OPT_CLOSE_ON_FREE)
                    : bufferevent_socket_new(base, -1, BEV_OPT_CLOSE_ON_FREE);

    if (stream == NULL || newcomer == NULL) {
        free(newcomer);
        return stream;
    }
    evbuffer_add_cb(bufferevent_get_input(stream), limit_input, stream);
    error_pages_watch(stream);
    *newcomer = (struct newcomer){.server = server, .stream = stream};
    bufferevent_incref(stream);
    loop_defer(&newcomer->deferred, count_connection);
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
        routes_dispatch(http, current,
                        address_path(&server->address) != NULL ? bufferevent_getfd(stream) : -1);
}

/* An inherited socket's address can differ from the configured one, which alone has been checked.
 */
static bool may_serve(struct server *server, const struct inherited_socket *inherited)
{
    bool is_beyond_loopback = !address_is_loopback(&inherited->address);
    char address[ADDRESS_TEXT_SIZE];
    const char *objection = NULL;

    if (address_path(&inherited->address) != NULL)
        return true;
    if (address_path(&server->address) != NULL)
        objection = "it is no Unix socket";
    else if (is_beyond_loopback && server->tls == NULL)
        objection = "beyond loopback, [management] needs certificate and private_key";
    if (objection == NULL) {
        server->needs_tls |= is_beyond_loopback;
        return true;
    }
    address_format(&inherited->address, address);
    log_error("management", "the inherited socket %s is not served: %s", address, objection);
    return false;
}

static bool add_socket(struct server *server, const struct inherited_socket *inherited,
                       struct error *error)
{
    struct evconnlistener *listener =
        listener_open(&server->address, "management", inherited, error);

    if (listener == NULL)
        return false;
    if (evhttp_bind_listener(server->http, listener) == NULL) {
        evconnlistener_free(listener);
        return fail_no_memory(error);
    }
    if (inherited == NULL)
        server->own_socket = evconnlistener_get_fd(listener);
    if (inherited == NULL && address_path(&server->address) != NULL)
        management_own_path(address_path(&server->address));
    return true;
}

static bool add_sockets(struct server *server, const char *name, struct error *error)
{
    const struct inherited_socket *inherited = inherited_find(NULL, &server->address, name);

    if (inherited == NULL) {
        server->needs_tls =
            address_path(&server->address) == NULL && !address_is_loopback(&server->address);
        return add_socket(server, NULL, error);
    }
    for (; inherited != NULL; inherited = inherited_find(inherited, &server->address, name)) {
        if (may_serve(server, inherited) && !add_socket(server, inherited, error))
            return false;
    }
    return true;
}

static bool start_server(struct server *server, const char *name, struct error *error)
{
    server->http = evhttp_new(loop_base());
    if (server->http == NULL)
        return fail_no_memory(error);
    evhttp_set_bevcb(server->http, make_stream, server);
    evhttp_set_gencb(server->http, on_request, server);
    evhttp_set_allowed_methods(server->http, ALL_METHODS);
    evhttp_set_max_headers_size(server->http, HEADERS_MAX);
    evhttp_set_max_body_size(server->http, BODY_MAX);
    evhttp_set_timeout(server->http, IDLE_SECONDS);
    return add_sockets(server, name, error);
}

static void use_tls(SSL_CTX *tls)
{
    if (tls != NULL)
        SSL_CTX_up_ref(tls);
    SSL_CTX_free(servers[0].tls);
    servers[0].tls = tls;
}

bool management_start(const struct management *settings, struct error *error)
{
    current = settings;
    servers[0].address = settings->address;
    servers[1].address = settings->socket;
    use_tls(settings->tls);
    metrics_note_start();
    for (size_t i = 0; i < COUNT(servers); i++) {
        if (servers[i].address.length > 0 && !start_server(&servers[i], names[i], error))
            return false;
    }
    return true;
}

void management_reload(const struct management *settings, void (*warn)(const char *message))
{
    bool moves = !address_equals(&servers[0].address, &settings->address);

    if (moves || !address_equals(&servers[1].address, &settings->socket))
        warn("the management port's address and socket change only at a restart");
    if (settings->tls == NULL && servers[0].needs_tls)
        warn("the management port is beyond loopback, and so keeps its certificate");
    else if (settings->tls != NULL || !moves)
        use_tls(settings->tls);
    current = settings;
    events_reload(settings->gateway);
}

const struct management *management_settings(void)
{
    return current;
}

int management_connection_count(void)
{
    return servers[0].connections + servers[1].connections;
}

void management_each_own_socket(socket_visitor *visit)
{
    for (size_t i = 0; i < COUNT(servers); i++) {
        if (servers[i].own_socket != 0)
            visit(servers[i].own_socket, names[i], NULL);
    }
}

void management_own_path(const char *path)
{
    if (path[0] != '\0')
        text_copy(owned_path, sizeof(owned_path), path);
}

static void note_socket(struct evhttp_bound_socket *socket, void *found)
{
    *(struct evhttp_bound_socket **)found = socket;
}

/* NULL if it has none. */
static struct evhttp_bound_socket *any_socket(const struct server *server)
{
    struct evhttp_bound_socket *found = NULL;

    if (server->http != NULL)
        evhttp_foreach_bound_socket(server->http, note_socket, &found);
    return found;
}

void management_hand_over(char path[ADDRESS_TEXT_SIZE])
{
    listeners_stop_resting();
    for (struct server *server = servers; server < servers + COUNT(servers); server++) {
        for (struct evhttp_bound_socket *socket; (socket = any_socket(server)) != NULL;)
            evhttp_del_accept_socket(server->http, socket);
        server->own_socket = 0;
    }
    events_end_streams();
    text_copy(path, ADDRESS_TEXT_SIZE, owned_path);
    owned_path[0] = '\0';
}

void management_stop(void)
{
    link_calls_abandon();
    job_scans_abandon();
    error_pages_stop();
    audit_stop();
    for (struct server *server = servers; server < servers + COUNT(servers); server++) {
        if (server->http == NULL)
            continue;
        evhttp_free(server->http);
        server->http = NULL;
    }
    if (owned_path[0] != '\0')
        unlink(owned_path);
    link_calls_abandon();
    use_tls(NULL);
}
