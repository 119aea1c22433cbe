/* One end of a telnet connection: see peer.h. */
#include "peer.h"

#include "loop/loop.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

enum {
    COMMAND_MAX = 64
};

void give_up(const char *why)
{
    fprintf(stderr, "bench: %s\n", why);
    exit(EXIT_FAILURE);
}

void *need(void *allocated)
{
    if (allocated == NULL)
        give_up("out of memory or descriptors");
    return allocated;
}

void peer_set_up(void)
{
    struct rlimit files;

    signal(SIGPIPE, SIG_IGN);
    setvbuf(stdout, NULL, _IOLBF, 0);
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
    if (!loop_start())
        give_up("cannot make the event loop");
}

void peer_receive(void *context, struct reader bytes)
{
    struct peer_end *peer = context;
    struct error error;

    if (!telnet_feed(&peer->telnet, bytes, &error))
        give_up(error.text);
}

void peer_send_option(struct peer_end *peer, uint8_t verb, uint8_t option)
{
    const uint8_t command[] = {TELNET_IAC, verb, option};

    channel_send(peer->channel, reader_of(command, sizeof(command)));
}

void peer_send_terminal_type(struct peer_end *peer, struct reader body)
{
    struct buffer out = buffer_with_limit(COMMAND_MAX);

    telnet_put_subnegotiation(&peer->telnet, &out, TELNET_TELOPT_TTYPE, body);
    channel_send(peer->channel, buffer_reader(&out));
    buffer_release(&out);
}
