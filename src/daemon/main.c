/* gate5250d: options, start, the loop, and a clean stop. */
#include "daemon/config.h"

#include "app/process.h"
#include "base/log.h"
#include "job/table.h"
#include "loop/channel.h"
#include "loop/worker.h"
#include "net/listener.h"

#include <fcntl.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    EXIT_USAGE = 2,
    STOP_POLL_MILLISECONDS = 10,
    STOP_POLLS_MAX = 600
};

static const char usage[] =
    "Usage: gate5250d [-c FILE] [--check]\n"
    "Serves TN5250 terminals. Stays in the foreground and logs to standard error.\n"
    "\n"
    "  -c, --config FILE  the configuration (default " DEFAULT_CONFIG ")\n"
    "      --check        read the configuration, report every fault, and exit\n"
    "  -h, --help         show this text\n"
    "      --version      show the version\n";

static struct {
    struct config *config;
    struct event signals[3];
    struct timer stop_timer;
    int stop_polls;
} daemon_state;

static void close_ports(void)
{
    const struct section *section = NULL;
    struct terminal_port *port;

    listeners_stop_resting();
    while ((port = config_next_port(daemon_state.config, &section)) != NULL)
        terminal_port_close(port);
}

static void await_last_words(void *context)
{
    (void)context;
    if ((processes_are_running() || channels_are_sending()) &&
        ++daemon_state.stop_polls < STOP_POLLS_MAX)
        timer_set(&daemon_state.stop_timer, STOP_POLL_MILLISECONDS);
    else
        event_base_loopexit(loop_base(), NULL);
}

static void on_signal(evutil_socket_t number, short what, void *context)
{
    (void)what;
    (void)context;
    if (number == SIGHUP) {
        log_warning(NULL, "SIGHUP is ignored; restart the daemon to apply a new configuration");
        return;
    }
    log_info(NULL, "stopping");
    close_ports();
    while (table_first() != NULL)
        job_end(table_first(), ENDING_NORMAL, "the daemon is stopping", "The system is stopping.");
    connections_close_unowned();
    timer_set(&daemon_state.stop_timer, 0);
}

/* A socket must never become descriptor 0, 1 or 2, where a log line would be written to it. */
static void prepare_process(void)
{
    struct rlimit files;
    int descriptor;

    while ((descriptor = open("/dev/null", O_RDWR)) >= 0 && descriptor <= STDERR_FILENO)
        continue;
    if (descriptor >= 0)
        close(descriptor);
    signal(SIGPIPE, SIG_IGN);
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
}

static bool start(struct error *error)
{
    static const int numbers[COUNT(daemon_state.signals)] = {SIGTERM, SIGINT, SIGHUP};
    const struct section *section = NULL;
    struct terminal_port *port;

    timer_init(&daemon_state.stop_timer, await_last_words, NULL);
    for (size_t i = 0; i < COUNT(numbers); i++) {
        evsignal_assign(&daemon_state.signals[i], loop_base(), numbers[i], on_signal, NULL);
        event_add(&daemon_state.signals[i], NULL);
    }
    if (!worker_start() || !processes_start())
        return fail(error, ERROR_SYSTEM, "cannot start a thread or watch for signals");
    while ((port = config_next_port(daemon_state.config, &section)) != NULL) {
        if (!terminal_port_open(port, error))
            return false;
    }
    return management_start(daemon_state.config->management, error);
}

static void stop(void)
{
    close_ports();
    management_stop();
    processes_stop();
    worker_stop();
    channels_abandon();
    loop_finish();
}

static int serve(void)
{
    struct error error;

    prepare_process();
    if (!loop_start()) {
        log_error(NULL, "cannot make the event loop");
        return EXIT_FAILURE;
    }
    bool started = start(&error);
    if (started) {
        log_info(NULL, "gate5250d %s is ready", PACKAGE_VERSION);
        event_base_dispatch(loop_base());
    } else {
        log_error(NULL, "%s", error.text);
    }
    stop();
    return started ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    static const struct option options[] = {
        {"config", required_argument, NULL, 'c'},
        {"check", no_argument, NULL, 't'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},
        {0},
    };
    const char *path = DEFAULT_CONFIG;
    bool check_only = false;
    int option;

    while ((option = getopt_long(argc, argv, "c:h", options, NULL)) == 'c' || option == 't') {
        path = option == 'c' ? optarg : path;
        check_only |= option == 't';
    }
    if (option == 'h' || option == 'V') {
        fputs(option == 'h' ? usage : "gate5250d " PACKAGE_VERSION "\n", stdout);
        return EXIT_SUCCESS;
    }
    if (option != -1 || optind < argc) {
        fputs(usage, stderr);
        return EXIT_USAGE;
    }
    daemon_state.config = config_read(path);
    if (daemon_state.config == NULL)
        return EXIT_FAILURE;
    if (check_only)
        printf("%s is valid\n", path);
    int status = check_only ? EXIT_SUCCESS : serve();
    config_free(daemon_state.config);
    return status;
}
