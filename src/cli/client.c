/* One request to the management port: where that is, the token, TLS, and what a failure means. */
#include "cli/cli.h"

#include "base/http.h"
#include "cli/live.h"
#include "net/address.h"

#include <errno.h>
#include <event2/http.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    ANSWER_MAX = 64 << 20,
    REQUEST_MAX = 1 << 20,
    TOKEN_MAX = 1024,
    HTTP_UNAUTHORIZED = 401,
    HTTP_FORBIDDEN = 403,
};

struct destination {
    const char *name; /* as the user gave it */
    struct address address;
    char host[ADDRESS_TEXT_SIZE];
    bool tls;
};

static const char *variable(const char *name)
{
    const char *value = getenv(name);

    return value != NULL && value[0] != '\0' ? value : NULL;
}

static bool parse_url(const char *url, struct destination *endpoint, struct error *error)
{
    struct reader rest = reader_of_string(url);
    char authority[ADDRESS_TEXT_SIZE];

    endpoint->tls = reader_skip_prefix(&rest, "https://", strlen("https://"));
    if (!endpoint->tls && !reader_skip_prefix(&rest, "http://", strlen("http://")))
        return fail(error, ERROR_PARAMETER_VALUE, "a URL starts with http:// or https://");
    snprintf(authority, sizeof(authority), "%.*s", (int)strcspn((const char *)rest.next, "/"),
             rest.next);
    if (!address_parse(authority, &endpoint->address, error))
        return false;
    int brackets = authority[0] == '[';
    snprintf(endpoint->host, sizeof(endpoint->host), "%.*s",
             (int)(strrchr(authority, ':') - authority) - 2 * brackets, authority + brackets);
    return endpoint->tls || address_is_loopback(&endpoint->address) ||
           fail(error, ERROR_PARAMETER_VALUE,
                "a token is not sent in the clear beyond loopback; use https://");
}

static bool find_endpoint(const struct invocation *invocation, struct destination *endpoint,
                          struct error *error)
{
    const char *name = invocation->daemons[0];

    *endpoint = (struct destination){.name = name, .host = "localhost"};
    return strstr(name, "://") != NULL ? parse_url(name, endpoint, error)
                                       : address_of_path(name, &endpoint->address, error);
}

static bool build_request(const struct invocation *invocation, const struct query *query,
                          const char *last_event, struct buffer *text, struct error *error)
{
    const char *file = invocation->options[OPTION_TOKEN_FILE];
    struct buffer token = buffer_with_limit(TOKEN_MAX);

    if (file != NULL && !buffer_read_file(&token, file)) {
        buffer_release(&token);
        return fail(error, ERROR_SYSTEM, "cannot read %s: %s", file, strerror(errno));
    }
    if (file == NULL && variable("GATE5250_TOKEN") != NULL)
        buffer_text(&token, variable("GATE5250_TOKEN"));
    struct http_request request = {query->posts,
                                   query->path,
                                   query->parameters,
                                   query->wants_bytes,
                                   token.length > 0 ? buffer_string(&token) : NULL,
                                   last_event};
    http_write_request(&request, text);
    buffer_release(&token);
    return !text->failed || fail(error, ERROR_LIMIT, "a request has at most %d bytes", REQUEST_MAX);
}

/* Ctrl-Z interrupts a call on a socket that has a timeout. Only Ctrl-C is meant to end it. */
static bool must_try_again(BIO *stream, long result)
{
    return result <= 0 && errno == EINTR && BIO_should_retry(stream) && !live_is_stopping();
}

static bool shake_hands(BIO *chain)
{
    long result;

    do {
        result = BIO_do_handshake(chain);
    } while (must_try_again(chain, result));
    return result == 1;
}

/* Takes over `socket`, and returns the chain with TLS in front; or NULL. */
static BIO *start_tls(const struct invocation *invocation, const struct destination *endpoint,
                      BIO *socket, struct error *error)
{
    const char *trusted = invocation->options[OPTION_CA_FILE];
    SSL_CTX *context = SSL_CTX_new(TLS_client_method());
    bool trusting =
        context != NULL && (trusted != NULL ? SSL_CTX_load_verify_file(context, trusted)
                                            : SSL_CTX_set_default_verify_paths(context)) == 1;
    BIO *chain = trusting ? BIO_new_ssl(context, 1) : NULL;
    SSL *tls = NULL;

    SSL_CTX_free(context);
    if (chain == NULL) {
        error_set(error, ERROR_SYSTEM, "cannot read the certificates in %s",
                  trusted != NULL ? trusted : "the system's store");
        BIO_free(socket);
        return NULL;
    }
    BIO_push(chain, socket);
    BIO_get_ssl(chain, &tls);
    SSL_set_verify(tls, SSL_VERIFY_PEER, NULL);
    SSL_set_options(tls, SSL_OP_IGNORE_UNEXPECTED_EOF);
    if (SSL_set1_host(tls, endpoint->host) == 1 && shake_hands(chain))
        return chain;
    long verdict = SSL_get_verify_result(tls);
    error_set(error, ERROR_SYSTEM, "TLS failed: %s",
              verdict != X509_V_OK ? X509_verify_cert_error_string(verdict)
                                   : "is it a plain port?");
    BIO_free_all(chain);
    return NULL;
}

static BIO *open_stream(const struct invocation *invocation, const struct destination *endpoint,
                        struct error *error)
{
    int descriptor = http_connect(address_raw(&endpoint->address), endpoint->address.length);
    BIO *stream = descriptor >= 0 ? BIO_new_socket(descriptor, BIO_CLOSE) : NULL;

    if (stream != NULL)
        return endpoint->tls ? start_tls(invocation, endpoint, stream, error) : stream;
    error_set(error, ERROR_SYSTEM, "%s. Is gate5250d running? --socket or --url names another.",
              strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    return NULL;
}

/* A stream of events, and how far it has been read. */
struct follower {
    struct http_follower lines;
    bool (*take)(void *context, const char *line);
    void *context;
    char last_event[sizeof("18446744073709551615")];
    bool must_come_again;
};

/* At an upgrade, the old process ends a stream by asking its reader to come again at once. */
static bool follow_line(void *context, const char *line)
{
    struct follower *follower = context;

    if (strncmp(line, "id: ", strlen("id: ")) == 0)
        text_copy(follower->last_event, sizeof(follower->last_event), line + strlen("id: "));
    follower->must_come_again |= strcmp(line, "retry: 100") == 0;
    return follower->take(follower->context, line);
}

static bool send_bytes(void *stream, struct reader bytes)
{
    while (bytes.left > 0) {
        int sent = BIO_write(stream, bytes.next, (int)bytes.left);

        if (sent > 0)
            reader_take(&bytes, (size_t)sent);
        else if (!must_try_again(stream, sent))
            return false;
    }
    return true;
}

static ssize_t receive_bytes(void *stream, void *bytes, size_t size)
{
    int length;

    do {
        length = BIO_read(stream, bytes, (int)size);
    } while (must_try_again(stream, length));
    return length;
}

/* Takes over `stream`. Returns the status, or 0 for a failure. */
static int exchange(BIO *stream, const struct buffer *request, struct buffer *body,
                    struct http_follower *follower, struct error *error)
{
    void (*before)(int) = signal(SIGPIPE, SIG_IGN);
    int status = http_exchange((struct http_stream){send_bytes, receive_bytes, stream},
                               buffer_reader(request), body, follower);

    BIO_free_all(stream);
    signal(SIGPIPE, before);
    if (status == 0)
        error_set(error, ERROR_SYSTEM,
                  "it gave no HTTP answer. Is this the management port, and is TLS right?");
    return status;
}

static enum exit_code report_refusal(const struct invocation *invocation, int status,
                                     struct buffer *body)
{
    struct json *answer = json_parse_answer(buffer_string(body));
    struct json *error = json_member(answer, "error");
    enum exit_code code = status == HTTP_UNAUTHORIZED || status == HTTP_FORBIDDEN ? EXIT_FORBIDDEN
                          : status == HTTP_NOTFOUND                               ? EXIT_MISSING
                                                                                  : EXIT_REFUSED;

    if (error == NULL)
        complain(code, "the daemon answered with HTTP status %d", status);
    else
        complain(code, "%s: %s", json_string_member(error, "id"),
                 json_string_member(error, "text"));
    if (error != NULL && invocation->options[OPTION_JSON] != NULL)
        print_json(answer);
    json_free(answer);
    return code;
}

static enum exit_code ask(const struct invocation *invocation, struct query query,
                          struct buffer *body, struct follower *follower)
{
    struct buffer request = buffer_with_limit(REQUEST_MAX);
    struct destination endpoint;
    struct error error;
    enum exit_code code = EXIT_OK;
    BIO *stream;
    int status;

    *body = buffer_with_limit(ANSWER_MAX);
    if (!find_endpoint(invocation, &endpoint, &error) ||
        !build_request(invocation, &query, follower != NULL ? follower->last_event : NULL, &request,
                       &error))
        code = complain(EXIT_USAGE, "%s: %s", endpoint.name, error.text);
    else if ((stream = open_stream(invocation, &endpoint, &error)) == NULL ||
             (status = exchange(stream, &request, body, follower != NULL ? &follower->lines : NULL,
                                &error)) == 0)
        code = complain(EXIT_UNREACHABLE, "cannot reach %s: %s", endpoint.name, error.text);
    else if (status != HTTP_OK)
        code = report_refusal(invocation, status, body);
    json_free(query.parameters);
    buffer_release(&request);
    if (code != EXIT_OK)
        buffer_release(body);
    return code;
}

enum exit_code client_ask(const struct invocation *invocation, struct query query,
                          struct buffer *body)
{
    return ask(invocation, query, body, NULL);
}

enum exit_code client_follow(const struct invocation *invocation, struct query query,
                             bool (*take)(void *context, const char *line), void *context)
{
    struct follower follower = {{follow_line, &follower, false}, take, context, "", false};
    struct buffer body;
    enum exit_code code;

    do {
        struct query copy = query;

        follower.must_come_again = false;
        copy.parameters = json_copy(query.parameters); /* asking takes them over */
        code = ask(invocation, copy, &body, &follower);
        buffer_release(&body);
    } while (code == EXIT_OK && follower.must_come_again && !follower.lines.has_had_enough);
    json_free(query.parameters);
    return code != EXIT_OK || follower.lines.has_had_enough
               ? code
               : complain(EXIT_UNREACHABLE, "%s has ended the stream", invocation->daemons[0]);
}

bool is_incomplete(const struct json *answer)
{
    return json_first(json_member(answer, "missing_processes")) != NULL;
}

enum exit_code unless_incomplete(enum exit_code code, const struct json *answer)
{
    return code == EXIT_OK && is_incomplete(answer) ? EXIT_UNREACHABLE : code;
}

void add_missing_processes(struct json *whole, const struct json *answer)
{
    const struct json *missing = json_member(answer, "missing_processes");
    struct json *all = json_member(whole, "missing_processes");

    for (const struct json *pid = json_first(missing); pid != NULL; pid = pid->next) {
        if (all == NULL)
            all = json_add(whole, "missing_processes", json_new_array());
        json_append(all, json_new_integer(json_integer(pid)));
    }
}

static void warn_of_missing_processes(const struct json *answer)
{
    const struct json *missing = json_member(answer, "missing_processes");

    for (const struct json *pid = json_first(missing); pid != NULL; pid = pid->next)
        complain(EXIT_OK, "GWY0222: The old process %d does not answer, so its jobs are left out.",
                 (int)json_integer(pid));
}

enum exit_code client_ask_json(const struct invocation *invocation, struct query query,
                               struct json **answer)
{
    struct buffer body;
    enum exit_code code = client_ask(invocation, query, &body);

    *answer = json_parse_answer(buffer_string(&body));
    buffer_release(&body);
    if (code == EXIT_OK && !json_is(*answer, JSON_OBJECT))
        return complain(EXIT_UNREACHABLE, "the answer is not JSON. Is this the management port?");
    warn_of_missing_processes(*answer);
    return code;
}
