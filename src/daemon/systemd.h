/* What the daemon says to systemd, and gets from it. Without libsystemd, none of it does anything.
 */
#ifndef GATE5250_DAEMON_SYSTEMD_H
#define GATE5250_DAEMON_SYSTEMD_H
#include "net/address.h"

/* Sends the log to the journal, with fields, if that is where standard error goes. */
void systemd_take_log(void);

/* Starts feeding the watchdog from the loop, if there is one. */
void systemd_start(void);
void systemd_stop(void);

/* A state such as "READY=1". */
void systemd_tell(const char *state);

/* A copy of the socket that a socket unit bound to this address, or named so; else -1. */
int systemd_socket(const struct address *address, const char *name);

#endif
