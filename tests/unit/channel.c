/*
 * A turn of the loop reads from all channels before any handler runs. These tests act on a channel
 * between its read and its handler, from the handler of a channel that was read before it.
 */
#include "unit.h"

#include "loop/batch.h"
#include "loop/channel.h"

#include <signal.h>
#include <unistd.h>

enum {
    MANY = 2 * LOOP_BATCH_MAX + 3,
    MUCH = 20000, /* bytes, which is more than one read takes */
};

struct end {
    struct channel *channel;
    int peer;
    struct buffer received;
    void (*on_first_data)(void);
};

static struct end ends[MANY];
static struct end *const first = &ends[0];
static struct end *const second = &ends[1];
static int given_up;
static size_t received_at_expiry;

static void on_data(void *context, struct reader bytes)
{
    struct end *end = context;

    if (end->received.length == 0 && end->on_first_data != NULL)
        end->on_first_data();
    buffer_append(&end->received, bytes.next, bytes.left);
}

static void on_closed(void *context, const char *cause)
{
    struct end *end = context;

    (void)cause;
    buffer_text(&end->received, "<closed>");
}

static int set_up(void **state)
{
    static const struct channel_handler handler = {on_data, on_closed, NULL, NULL};
    int pair[2];

    (void)state;
    assert_true(loop_start());
    for (struct end *end = ends; end < ends + MANY; end++) {
        assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, pair), 0);
        *end = (struct end){channel_new(pair[0], &handler, end), pair[1], buffer_with_limit(MUCH),
                            NULL};
    }
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    for (struct end *end = ends; end < ends + MANY; end++) {
        channel_close(end->channel);
        close(end->peer);
        buffer_release(&end->received);
    }
    channels_abandon();
    loop_finish();
    return (int)channels_count();
}

static void say(const struct end *end, const char *text)
{
    assert_int_equal(write(end->peer, text, strlen(text)), strlen(text));
}

static void run_until_idle(void)
{
    event_base_loop(loop_base(), EVLOOP_NONBLOCK);
}

static void speak_to_both(void (*on_first_data)(void))
{
    first->on_first_data = on_first_data;
    say(first, "one");
    say(second, "two");
    run_until_idle();
    assert_string_equal(buffer_string(&first->received), "one");
}

static void pause_second(void)
{
    channel_set_reading(second->channel, false);
}

static void a_paused_channel_keeps_what_it_has_read(void **state)
{
    (void)state;
    speak_to_both(pause_second);
    say(first, " and what would overwrite it");
    run_until_idle();
    assert_string_equal(buffer_string(&second->received), "");
    channel_set_reading(second->channel, true);
    run_until_idle();
    assert_string_equal(buffer_string(&second->received), "two");
}

static void what_was_kept_comes_before_later_input_and_the_end(void **state)
{
    (void)state;
    speak_to_both(pause_second);
    say(second, "three");
    shutdown(second->peer, SHUT_WR);
    channel_set_reading(second->channel, true);
    run_until_idle();
    assert_string_equal(buffer_string(&second->received), "twothree<closed>");
}

static void close_second(void)
{
    channel_close(second->channel);
    second->channel = NULL;
}

static void a_closed_channel_reports_nothing(void **state)
{
    (void)state;
    speak_to_both(close_second);
    assert_string_equal(buffer_string(&second->received), "");
}

/* So much is sent at once, and not at the turn's end. */
static void fail_to_send_to_second(void)
{
    static const uint8_t much[1 << 16];

    shutdown(second->peer, SHUT_RDWR);
    channel_send(second->channel, reader_of(much, sizeof(much)));
}

static void what_was_read_outlasts_a_failed_send(void **state)
{
    (void)state;
    speak_to_both(fail_to_send_to_second);
    assert_string_equal(buffer_string(&second->received), "two<closed>");
}

static void give_up_second(void)
{
    given_up = channel_give_up_socket(second->channel);
}

static void a_socket_is_not_given_up_without_its_input(void **state)
{
    (void)state;
    speak_to_both(give_up_second);
    assert_int_equal(given_up, -1);
    assert_string_equal(buffer_string(&second->received), "two");
}

static void on_expiry(void *context)
{
    (void)context;
    received_at_expiry = first->received.length;
}

static void input_that_came_in_time_is_ahead_of_a_timer(void **state)
{
    struct timer timer;

    (void)state;
    timer_init(&timer, on_expiry, NULL);
    timer_set(&timer, 0);
    say(first, "one");
    run_until_idle();
    assert_false(timer_is_set(&timer));
    assert_int_equal(received_at_expiry, strlen("one"));
}

static void more_channels_than_a_batch_holds_are_all_served(void **state)
{
    char answer[2];

    (void)state;
    for (struct end *end = ends; end < ends + MANY; end++) {
        say(end, "in");
        channel_send(end->channel, reader_of_string("!"));
    }
    run_until_idle();
    for (struct end *end = ends; end < ends + MANY; end++) {
        assert_string_equal(buffer_string(&end->received), "in");
        assert_int_equal(recv(end->peer, answer, sizeof(answer), MSG_DONTWAIT), 1);
    }
}

static void much_input_on_many_channels_arrives_whole(void **state)
{
    static char text[MUCH + 1];

    (void)state;
    for (int i = 0; i < MANY; i++)
        say(&ends[i], memset(text, i + 1, MUCH));
    run_until_idle();
    for (int i = 0; i < MANY; i++)
        assert_string_equal(buffer_string(&ends[i].received), memset(text, i + 1, MUCH));
}

#define WITH_CHANNELS(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_CHANNELS(a_paused_channel_keeps_what_it_has_read),
        WITH_CHANNELS(what_was_kept_comes_before_later_input_and_the_end),
        WITH_CHANNELS(a_closed_channel_reports_nothing),
        WITH_CHANNELS(what_was_read_outlasts_a_failed_send),
        WITH_CHANNELS(a_socket_is_not_given_up_without_its_input),
        WITH_CHANNELS(input_that_came_in_time_is_ahead_of_a_timer),
        WITH_CHANNELS(more_channels_than_a_batch_holds_are_all_served),
        WITH_CHANNELS(much_input_on_many_channels_arrives_whole),
    };

    signal(SIGPIPE, SIG_IGN);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
