/*
 * The load generator: terminals PORT COUNT AT_ONCE plain|tls, on loopback.
 *
 * It connects COUNT terminals, AT_ONCE at a time, and prints the microseconds until all had a
 * screen. Each line "MILLISECONDS PAUSE" on its input then has them press Enter for that long,
 * each once in PAUSE milliseconds, or back to back for 0. It answers with the number of screens,
 * and the median, 99th percentile and longest response in microseconds.
 */
#include "peer.h"

#include "base/text.h"
#include "loop/loop.h"
#include "net/framing.h"
#include "net/tls.h"
#include "stream/record.h"

#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    TERMINALS_MAX = 100000,
    SAMPLES_MAX = 1 << 24,
    READ_COMMAND_LENGTH = 4,
    LINE_SIZE = 64,
    MICROSECONDS_A_MILLISECOND = 1000,
    PATIENCE_SECONDS = 120,
};

struct terminal {
    struct peer_end peer;
    int64_t pressed; /* when the key went that has yet to be answered; else 0 */
    bool has_screen;
};

static struct sockaddr_in address = {.sin_family = AF_INET};
static SSL_CTX *tls;
static struct terminal *terminals;
static long terminal_count;
static long opened;
static long awaited; /* first screens, or answers */
static struct buffer key;

static struct {
    int64_t began;
    int64_t ends;
    int64_t pause;
    int64_t paced; /* keys that have fallen due */
    struct timer pace;
    int32_t responses[SAMPLES_MAX];
    size_t screens;
} run;

static void open_next(void);

static void press(struct terminal *terminal)
{
    terminal->pressed = loop_now_in_microseconds();
    awaited++;
    channel_send_record(terminal->peer.channel, buffer_reader(&key));
}

static bool on_record(void *context, struct reader record, struct error *error)
{
    struct terminal *terminal = context;
    int64_t now = loop_now_in_microseconds();

    (void)error;
    if (reader_peek(&record, record.left - READ_COMMAND_LENGTH + 1) != COMMAND_READ_MDT_FIELDS)
        return true;
    awaited--;
    if (!terminal->has_screen) {
        terminal->has_screen = true;
        open_next();
        return true;
    }
    run.responses[run.screens++ % SAMPLES_MAX] = (int32_t)(now - terminal->pressed);
    terminal->pressed = 0;
    if (run.pause == 0 && now < run.ends)
        press(terminal);
    return true;
}

static bool on_option(void *context, uint8_t verb, uint8_t option, struct error *error)
{
    (void)error;
    if (verb == TELNET_DO)
        peer_send_option(context, option == TELNET_TELOPT_NEW_ENVIRON ? TELNET_WONT : TELNET_WILL,
                         option);
    else if (verb == TELNET_WILL)
        peer_send_option(context, TELNET_DO, option);
    return true;
}

static bool on_question(void *context, uint8_t option, struct reader body, struct error *error)
{
    static const char type[] = "\0IBM-3179-2";

    (void)option;
    (void)body;
    (void)error;
    peer_send_terminal_type(context, reader_of(type, sizeof(type) - 1));
    return true;
}

static void on_closed(void *context, const char *cause)
{
    (void)context;
    give_up(cause != NULL ? cause : "a terminal's connection was closed");
}

static void open_next(void)
{
    static const struct telnet_handler telnet = {on_option, on_question, on_record};
    static const struct channel_handler handler = {peer_receive, on_closed, NULL, NULL};

    if (opened == terminal_count)
        return;
    struct peer_end *peer = &terminals[opened++].peer;
    awaited++;
    peer->channel =
        need(channel_connect((struct sockaddr *)&address, sizeof(address), &handler, peer));
    if (tls != NULL)
        channel_start_tls(peer->channel, tls, "localhost", false);
    if (!telnet_start(&peer->telnet, &telnet, peer))
        give_up("out of memory");
}

/* The terminals take turns, spread evenly over the pause. */
static void press_those_due(void *context)
{
    int64_t now = loop_now_in_microseconds();

    (void)context;
    for (; run.paced < (now - run.began) * terminal_count / run.pause; run.paced++) {
        if (terminals[run.paced % terminal_count].pressed == 0)
            press(&terminals[run.paced % terminal_count]);
    }
    if (now < run.ends)
        timer_set(&run.pace, 1);
}

static void wait_for_all(long seconds)
{
    alarm((unsigned)(seconds + PATIENCE_SECONDS));
    while (awaited > 0 || timer_is_set(&run.pace))
        event_base_loop(loop_base(), EVLOOP_ONCE);
    alarm(0);
}

static int compare_responses(const void *a, const void *b)
{
    return *(const int32_t *)a - *(const int32_t *)b;
}

static void work(long milliseconds, long pause)
{
    run.began = loop_now_in_microseconds();
    run.ends = run.began + milliseconds * MICROSECONDS_A_MILLISECOND;
    run.pause = pause * MICROSECONDS_A_MILLISECOND;
    run.paced = 0;
    run.screens = 0;
    for (long i = 0; pause == 0 && i < terminal_count; i++)
        press(&terminals[i]);
    if (pause > 0)
        press_those_due(NULL);
    wait_for_all(milliseconds / MILLISECONDS_A_SECOND);
    if (run.screens == 0 || run.screens > SAMPLES_MAX)
        give_up("the run was too short or too long");
    qsort(run.responses, run.screens, sizeof(run.responses[0]), compare_responses);
    printf("%zu %d %d %d\n", run.screens, run.responses[run.screens / 2],
           run.responses[run.screens * 99 / 100], run.responses[run.screens - 1]);
}

static long number(const char *text, long most)
{
    long value;

    if (text == NULL || !text_to_integer(text, 0, most, &value))
        give_up("usage: terminals PORT COUNT AT_ONCE plain|tls");
    return value;
}

int main(int argc, char **argv)
{
    /* Enter, with five digits in the first field. */
    static const uint8_t reply[] = {
        3, 32, AID_ENTER, ORDER_SET_BUFFER_ADDRESS, 3, 32, 0xF1, 0xF2, 0xF3, 0xF4, 0xF5};
    char line[LINE_SIZE];
    struct error error;

    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    address.sin_port = htons((uint16_t)number(argc == 5 ? argv[1] : NULL, UINT16_MAX));
    terminal_count = number(argv[2], TERMINALS_MAX);
    terminals = need(calloc((size_t)terminal_count, sizeof(*terminals)));
    if (strcmp(argv[4], "tls") == 0)
        tls = need(tls_client_context(false, NULL, NULL, NULL, &error));
    key = buffer_with_limit(RECORD_LENGTH_MAX);
    record_build(&key, OPCODE_PUT_GET, reader_of(reply, sizeof(reply)));
    peer_set_up();
    timer_init(&run.pace, press_those_due, NULL);

    int64_t began = loop_now_in_microseconds();
    for (long i = number(argv[3], TERMINALS_MAX); i > 0; i--)
        open_next();
    wait_for_all(0);
    printf("%ld\n", (long)(loop_now_in_microseconds() - began));
    while (fgets(line, sizeof(line), stdin) != NULL) {
        long milliseconds = number(strtok(line, " "), INT32_MAX);

        work(milliseconds, number(strtok(NULL, "\n"), INT32_MAX));
    }
    return EXIT_SUCCESS;
}
