/* Application processes: see process.h. */
#include "app/process.h"

#include "app/output_log.h"
#include "app/spawn.h"
#include "base/log.h"
#include "loop/channel.h"
#include "loop/loop.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/queue.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    GRACE_MILLISECONDS = 2000, /* before SIGTERM, and again before SIGKILL */
    LAST_READ_SIZE = 1024,
    LABEL_SIZE = 64,
    LAST_READS_MAX = 64, /* enough to empty a pipe */
};

struct process {
    pid_t pid;
    char label[LABEL_SIZE];
    process_exited *exited; /* NULL once abandoned */
    void *context;
    int output_descriptor;
    struct channel *output; /* NULL once it has ended */
    struct output_log output_log;
    int next_signal;
    struct timer timer;
    LIST_ENTRY(process) link;
};

static LIST_HEAD(, process) processes = LIST_HEAD_INITIALIZER(processes);
static struct event *child_signal;

static void on_output(void *context, struct reader bytes)
{
    struct process *process = context;

    output_log_add(&process->output_log, bytes);
}

static void on_output_closed(void *context, const char *cause)
{
    struct process *process = context;

    (void)cause;
    output_log_finish(&process->output_log);
    channel_close(process->output);
    process->output = NULL;
}

static const struct channel_handler output_handler = {.data = on_output,
                                                      .closed = on_output_closed};

/* Its last words often say why it died. */
static void read_last_output(struct process *process)
{
    uint8_t bytes[LAST_READ_SIZE];
    ssize_t length;

    if (process->output == NULL)
        return;
    for (int i = 0; i < LAST_READS_MAX &&
                    (length = read(process->output_descriptor, bytes, sizeof(bytes))) > 0;
         i++)
        on_output(process, reader_of(bytes, (size_t)length));
    on_output_closed(process, NULL);
}

static void reap(pid_t pid)
{
    struct process *process = LIST_FIRST(&processes);
    int status = 0;

    while (process != NULL && process->pid != pid)
        process = LIST_NEXT(process, link);
    /* While the leader is a zombie, its group's id cannot have gone to anyone else. */
    if (process != NULL)
        kill(-pid, SIGKILL);
    waitpid(pid, &status, 0);
    if (process == NULL)
        return;
    LIST_REMOVE(process, link);
    timer_cancel(&process->timer);
    read_last_output(process);
    if (process->exited != NULL)
        process->exited(process->context, status);
    free(process);
}

/* Only this thread's children: a name service's module may start and wait for its own. */
static void on_child_signal(evutil_socket_t descriptor, short what, void *context)
{
    struct signalfd_siginfo pending;
    siginfo_t child = {0};

    (void)what;
    (void)context;
    channels_deliver();
    while (read(descriptor, &pending, sizeof(pending)) > 0)
        continue;
    while (waitid(P_ALL, 0, &child, WEXITED | WNOHANG | WNOWAIT | __WNOTHREAD) == 0 &&
           child.si_pid != 0) {
        reap(child.si_pid);
        child.si_pid = 0;
    }
}

bool processes_start(void)
{
    sigset_t signals;

    prctl(PR_SET_CHILD_SUBREAPER, 1);
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    int descriptor = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
    child_signal = descriptor >= 0 ? event_new(loop_base(), descriptor, EV_READ | EV_PERSIST,
                                               on_child_signal, NULL)
                                   : NULL;
    return child_signal != NULL && event_add(child_signal, NULL) == 0;
}

void processes_stop(void)
{
    struct process *next;

    for (struct process *process = LIST_FIRST(&processes); process != NULL; process = next) {
        next = LIST_NEXT(process, link);
        reap(process->pid);
    }
    if (child_signal == NULL)
        return;
    int descriptor = event_get_fd(child_signal);
    event_free(child_signal);
    close(descriptor);
    child_signal = NULL;
}

bool processes_are_running(void)
{
    return !LIST_EMPTY(&processes);
}

static void on_grace_over(void *context)
{
    struct process *process = context;

    log_warning(process->label, "the application has not exited; sending SIG%s",
                sigabbrev_np(process->next_signal));
    kill(-process->pid, process->next_signal);
    if (process->next_signal == SIGTERM)
        timer_set(&process->timer, GRACE_MILLISECONDS);
    process->next_signal = SIGKILL;
}

/* Ours, with `own` first and without what systemd meant for the daemon alone. The caller frees it.
 */
static char **environment_with(char *own)
{
    static const char *const withheld[] = {"GATE5250_JOB=",   "LISTEN_",
                                           "NOTIFY_SOCKET=",  "WATCHDOG_",
                                           "JOURNAL_STREAM=", "CREDENTIALS_DIRECTORY="};
    size_t count = 0;

    while (environ[count] != NULL)
        count++;
    char **list = calloc(count + 2, sizeof(*list));
    if (list == NULL)
        return NULL;
    list[0] = own;
    for (size_t i = 0, kept = 1; i < count; i++) {
        bool passes = true;

        for (size_t j = 0; j < COUNT(withheld); j++)
            passes = passes && strncmp(environ[i], withheld[j], strlen(withheld[j])) != 0;
        if (passes)
            list[kept++] = environ[i];
    }
    return list;
}

/* Returns 0 or an errno value. */
static int spawn(pid_t *pid, struct words command, const char *directory, const char *label,
                 int socket, int output)
{
    char own[sizeof("GATE5250_JOB=") + LABEL_SIZE];

    snprintf(own, sizeof(own), "GATE5250_JOB=%s", label);
    char **environment = environment_with(own);
    if (environment == NULL)
        return ENOMEM;
    struct spawn request = {(char *const *)command.items, environment, directory, socket, output};
    int cause = spawn_program(&request, pid);
    free(environment);
    return cause;
}

static void close_if_open(int descriptor)
{
    if (descriptor >= 0)
        close(descriptor);
}

struct process *process_spawn(struct words command, const char *directory, const char *label,
                              process_exited *exited, void *context, int *socket,
                              struct error *error)
{
    struct process *process = calloc(1, sizeof(*process));
    int sockets[2] = {-1, -1};
    int output[2] = {-1, -1};
    int cause = ENOMEM;

    if (process != NULL)
        cause = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) == 0 &&
                        pipe2(output, O_CLOEXEC) == 0
                    ? spawn(&process->pid, command, directory, label, sockets[1], output[1])
                    : errno;
    close_if_open(sockets[1]);
    close_if_open(output[1]);
    if (cause != 0 || process == NULL) {
        close_if_open(sockets[0]);
        close_if_open(output[0]);
        free(process);
        error_set(error, ERROR_SYSTEM, "cannot run %s: %s", command.items[0], strerror(cause));
        return NULL;
    }
    *socket = sockets[0];
    text_copy(process->label, sizeof(process->label), label);
    process->exited = exited;
    process->context = context;
    process->output_descriptor = output[0];
    process->output = channel_new(output[0], &output_handler, process);
    output_log_start(&process->output_log, process->label);
    process->next_signal = SIGTERM;
    timer_init(&process->timer, on_grace_over, process);
    LIST_INSERT_HEAD(&processes, process, link);
    return process;
}

void process_abandon(struct process *process)
{
    process->exited = NULL;
    timer_set(&process->timer, GRACE_MILLISECONDS);
}

void process_kill(struct process *process)
{
    process->exited = NULL;
    kill(-process->pid, SIGKILL);
}
