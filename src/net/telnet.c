/* Telnet through libtelnet: see telnet.h. */
#include "net/telnet.h"

#include "stream/record.h"

#include <string.h>

enum {
    SUBNEGOTIATIONS_MAX = 256
};

static bool on_subnegotiation(struct telnet *telnet, const telnet_event_t *event)
{
    struct reader body = reader_of(event->sub.buffer, event->sub.size);
    bool accepted = ++telnet->subnegotiations <= SUBNEGOTIATIONS_MAX
                        ? telnet->handler->subnegotiation(telnet->context, event->sub.telopt, body,
                                                          telnet->error)
                        : fail(telnet->error, ERROR_LIMIT, "it sent over %d sub-negotiations",
                               SUBNEGOTIATIONS_MAX);

    /*
     * The body may hold a password, which the library would keep. Zeros also spare us the
     * library's own parser, which runs next and rejects some valid bodies.
     */
    if (event->sub.telopt == TELNET_TELOPT_NEW_ENVIRON && event->sub.size > 0)
        explicit_bzero((char *)event->sub.buffer, event->sub.size);
    return accepted;
}

static bool on_data(struct telnet *telnet, struct reader data)
{
    buffer_append(&telnet->record, data.next, data.left);
    return !telnet->record.failed ||
           fail(telnet->error, ERROR_LIMIT, "a record is over %d bytes", RECORD_LENGTH_MAX);
}

static bool on_end_of_record(struct telnet *telnet)
{
    bool accepted =
        telnet->handler->record(telnet->context, buffer_reader(&telnet->record), telnet->error);

    buffer_release(&telnet->record);
    return accepted;
}

static bool on_received(struct telnet *telnet, const telnet_event_t *event)
{
    static const uint8_t verbs[] = {
        [TELNET_EV_WILL] = TELNET_WILL,
        [TELNET_EV_WONT] = TELNET_WONT,
        [TELNET_EV_DO] = TELNET_DO,
        [TELNET_EV_DONT] = TELNET_DONT,
    };

    switch (event->type) {
    case TELNET_EV_DATA:
        return on_data(telnet, reader_of(event->data.buffer, event->data.size));
    case TELNET_EV_IAC:
        return event->iac.cmd != TELNET_EOR || on_end_of_record(telnet);
    case TELNET_EV_WILL:
    case TELNET_EV_WONT:
    case TELNET_EV_DO:
    case TELNET_EV_DONT:
        return telnet->handler->option(telnet->context, verbs[event->type], event->neg.telopt,
                                       telnet->error);
    case TELNET_EV_SUBNEGOTIATION:
        return on_subnegotiation(telnet, event);
    case TELNET_EV_WARNING:
    case TELNET_EV_ERROR:
        return fail(telnet->error, ERROR_DATA_STREAM, "bad telnet: %s", event->error.msg);
    default:
        return true;
    }
}

static void on_event(telnet_t *library, telnet_event_t *event, void *context)
{
    struct telnet *telnet = context;

    (void)library;
    if (event->type == TELNET_EV_SEND)
        buffer_append(telnet->output, event->data.buffer, event->data.size);
    else if (!telnet->failed && !on_received(telnet, event))
        telnet->failed = true;
}

bool telnet_start(struct telnet *telnet, const struct telnet_handler *handler, void *context)
{
    *telnet = (struct telnet){
        .handler = handler, .context = context, .record = buffer_with_limit(RECORD_LENGTH_MAX)};
    telnet->library = telnet_init(NULL, on_event, TELNET_FLAG_PROXY, telnet);
    return telnet->library != NULL;
}

void telnet_finish(struct telnet *telnet)
{
    if (telnet->library != NULL)
        telnet_free(telnet->library);
    buffer_release(&telnet->record);
}

/* Follows one byte. Returns whether it ends a command, and so a slice for the library. */
static bool scan(struct telnet *telnet, uint8_t byte)
{
    bool in_command = telnet->scan != SCAN_DATA;

    if (telnet->scan == SCAN_SUBJECT && byte != TELNET_TELOPT_TTYPE &&
        byte != TELNET_TELOPT_NEW_ENVIRON)
        telnet->failed =
            !fail(telnet->error, ERROR_DATA_STREAM,
                  "it began a sub-negotiation of telnet option %d, which was never agreed", byte);
    if (telnet->scan == SCAN_COMMAND && byte != TELNET_IAC)
        telnet->in_subnegotiation = byte == TELNET_SB;
    if (telnet->scan == SCAN_DATA && byte == TELNET_IAC)
        telnet->scan = SCAN_COMMAND;
    else if (telnet->scan == SCAN_COMMAND && byte == TELNET_SB)
        telnet->scan = SCAN_SUBJECT;
    else if (telnet->scan == SCAN_COMMAND && byte >= TELNET_WILL && byte <= TELNET_DONT)
        telnet->scan = SCAN_OPTION;
    else
        telnet->scan = SCAN_DATA;
    return in_command;
}

static void feed_library(struct telnet *telnet, struct reader *bytes)
{
    struct reader slice = *bytes;

    while (bytes->left > 0 && !scan(telnet, reader_u8(bytes)))
        continue;
    if (!telnet->failed)
        telnet_recv(telnet->library, (const char *)slice.next, slice.left - bytes->left);
}

/* A record that has come whole is handed on where it lies. */
static bool take_data(struct telnet *telnet, struct reader *bytes)
{
    static const uint8_t end_of_record[] = {TELNET_IAC, TELNET_EOR};
    struct reader data = reader_take_other_than(bytes, TELNET_IAC);

    if (telnet->record.length == 0 && data.left <= RECORD_LENGTH_MAX &&
        reader_skip_prefix(bytes, end_of_record, sizeof(end_of_record)))
        return telnet->handler->record(telnet->context, data, telnet->error);
    return on_data(telnet, data);
}

bool telnet_feed(struct telnet *telnet, struct reader bytes, struct error *error)
{
    telnet->error = error;
    while (bytes.left > 0 && !telnet->failed) {
        if (telnet->scan != SCAN_DATA || telnet->in_subnegotiation ||
            reader_peek(&bytes, 0) == TELNET_IAC)
            feed_library(telnet, &bytes);
        else if (!take_data(telnet, &bytes))
            telnet->failed = true;
    }
    telnet->error = NULL;
    return !telnet->failed;
}

void telnet_put_option(struct telnet *telnet, struct buffer *out, uint8_t verb, uint8_t option)
{
    telnet->output = out;
    telnet_negotiate(telnet->library, verb, option);
    telnet->output = NULL;
}

void telnet_put_subnegotiation(struct telnet *telnet, struct buffer *out, uint8_t option,
                               struct reader body)
{
    telnet->output = out;
    telnet_subnegotiation(telnet->library, option, (const char *)body.next, body.left);
    telnet->output = NULL;
}
