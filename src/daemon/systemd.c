/* systemd: see systemd.h. */
#include "daemon/systemd.h"

#if HAVE_SYSTEMD

#include "base/log.h"
#include "base/text.h"
#include "loop/loop.h"

#define SD_JOURNAL_SUPPRESS_LOCATION
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <systemd/sd-journal.h>
#include <unistd.h>

enum {
    FEEDS_A_PERIOD = 3,
    JOB_NUMBER_DIGITS = 6
};

static struct timer watchdog;
static long feeding_interval;
static int socket_count;
static char **socket_names;

/* A subject of the form NUMBER/USER/DEVICE is a job. */
static bool write_to_journal(enum log_level level, const char *subject, const char *line)
{
    char user[NAME_SIZE];
    char device[NAME_SIZE];
    bool is_job = subject != NULL && strspn(subject, "0123456789") == JOB_NUMBER_DIGITS &&
                  sscanf(subject + JOB_NUMBER_DIGITS, "/%10[^/]/%10s", user, device) == 2;

    if (!is_job)
        return sd_journal_send("MESSAGE=%s", line, "PRIORITY=%d", (int)level, NULL) == 0;
    return sd_journal_send("MESSAGE=%s", line, "PRIORITY=%d", (int)level, "GATE5250_JOB=%s",
                           subject, "GATE5250_USER=%s", user, "GATE5250_DEVICE=%s", device,
                           NULL) == 0;
}

void systemd_take_log(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    char actual[sizeof("18446744073709551615:18446744073709551615")];
    struct stat status;

    if (stream == NULL || fstat(STDERR_FILENO, &status) != 0)
        return;
    snprintf(actual, sizeof(actual), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    if (strcmp(stream, actual) == 0 && access("/run/systemd/journal/socket", W_OK) == 0)
        log_set_sink(write_to_journal);
}

static void feed(void *context)
{
    (void)context;
    sd_notify(false, "WATCHDOG=1");
    timer_set(&watchdog, feeding_interval);
}

void systemd_start(void)
{
    uint64_t microseconds;

    socket_count = larger(sd_listen_fds_with_names(false, &socket_names), 0);
    timer_init(&watchdog, feed, NULL);
    if (sd_watchdog_enabled(false, &microseconds) <= 0)
        return;
    feeding_interval = (long)(microseconds / 1000 / FEEDS_A_PERIOD) + 1;
    timer_set(&watchdog, 0);
}

void systemd_stop(void)
{
    timer_cancel(&watchdog);
    for (int i = 0; i < socket_count; i++)
        free(socket_names[i]);
    free(socket_names);
}

void systemd_tell(const char *state)
{
    sd_notify(false, state);
}

int systemd_socket(const struct address *address, const char *name)
{
    for (int i = 0; i < socket_count; i++) {
        struct address bound = {.length = sizeof(bound.storage)};
        int descriptor = SD_LISTEN_FDS_START + i;

        if (getsockname(descriptor, (struct sockaddr *)&bound.storage, &bound.length) == 0 &&
            (address_equals(address, &bound) || strcmp(socket_names[i], name) == 0))
            return fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    }
    return -1;
}

#else

void systemd_take_log(void)
{
}

void systemd_start(void)
{
}

void systemd_stop(void)
{
}

void systemd_tell(const char *state)
{
    (void)state;
}

int systemd_socket(const struct address *address, const char *name)
{
    (void)address;
    (void)name;
    return -1;
}

#endif
