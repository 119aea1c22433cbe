/*
 * A daemon in the fuzz target's own process, without threads, and one terminal's session on it.
 * The listener `relay` leads to a host that the target plays. It is recorded, and its screens are
 * recognized. The listener `menu` leads to the menu and the sign-on screen.
 */
#ifndef GATE5250_TESTS_FUZZ_DAEMON_H
#define GATE5250_TESTS_FUZZ_DAEMON_H
#include "surroundings.h"

/* The target's ends of the connections; -1 for one that there is not. */
struct ends {
    int terminal;
    int host;
    int management;
};

/* Starts the daemon if need be. The terminal has yet to negotiate. */
struct ends daemon_connect(const char *listener);

/* Negotiates for the terminal, which refuses NEW-ENVIRON. */
void daemon_negotiate(struct ends *ends);

/* These send, and then turn the loop until the daemon has no more to say. */
void daemon_send(struct ends *ends, int end, struct reader bytes);
void daemon_send_record(struct ends *ends, int end, uint8_t opcode, struct reader data);

/* Connects to the management socket, in place of the connection from before. */
void daemon_connect_management(struct ends *ends);

/* Ends every job, and closes the connections. */
void daemon_hang_up(struct ends *ends);

#endif
