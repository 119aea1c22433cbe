/* Stopping: users are warned and given `drain_time`, then every job ends, and then the loop. */
#ifndef GATE5250_DAEMON_SHUTDOWN_H
#define GATE5250_DAEMON_SHUTDOWN_H

/* A second call does not wait for the users. */
void shutdown_begin(void);

#endif
