/* Files, output and stand-ins for a daemon: see surroundings.h. */
#include "surroundings.h"

#include "base/log.h"

#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <pthread.h>
#include <sys/socket.h>
#include <sys/un.h>

enum {
    OPEN_FOLDERS_MAX = 8,
    REQUEST_SIZE = 1 << 16,
    ASCII_DELETE = 0x7F,
};

static char folder[] = "/tmp/gate5250-fuzz-XXXXXX";

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

static void remove_folder(void)
{
    nftw(folder, remove_one, OPEN_FOLDERS_MAX, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name)
{
    static char path[sizeof(folder) + NAME_MAX];

    if (path[0] == '\0')
        require(mkdtemp(folder) != NULL && atexit(remove_folder) == 0);
    snprintf(path, sizeof(path), "%s/%s", folder, name);
    return path;
}

const char *scratch_write(const char *name, struct reader bytes)
{
    const char *path = scratch_path(name);

    /* To truncate a file instead makes some file systems write it out first. */
    unlink(path);
    FILE *file = fopen(path, "w");
    require(file != NULL);
    require(fwrite(bytes.next, 1, bytes.left, file) == bytes.left && fclose(file) == 0);
    return path;
}

static ssize_t check_printed(void *context, const char *bytes, size_t length)
{
    (void)context;
    for (size_t i = 0; i < length; i++)
        require(bytes[i] == '\n' || ((uint8_t)bytes[i] >= ' ' && bytes[i] != ASCII_DELETE));
    return (ssize_t)length;
}

void require_printable_output(void)
{
    static FILE *checked;

    if (checked != NULL)
        return;
    /* A command that finds a terminal there would rightly print escape sequences. */
    require(freopen("/dev/null", "w", stdout) != NULL);
    checked = fopencookie(NULL, "w", (cookie_io_functions_t){.write = check_printed});
    require(checked != NULL);
    stdout = checked;
    stderr = checked;
}

static bool check_logged(enum log_level level, const char *subject, const char *line)
{
    (void)level;
    (void)subject;
    require(strchr(line, '\n') == NULL);
    check_printed(NULL, line, strlen(line));
    return true;
}

void discard_log(void)
{
    log_set_sink(check_logged);
}

static struct {
    pthread_mutex_t lock;
    struct reader answers;
    struct sockaddr_un address;
    int listener;
} server = {.lock = PTHREAD_MUTEX_INITIALIZER, .address = {.sun_family = AF_UNIX}};

static void *serve(void *unused)
{
    static char request[REQUEST_SIZE];

    for (int client;
         (client = (int)TEMP_FAILURE_RETRY(accept(server.listener, NULL, NULL))) >= 0;) {
        TEMP_FAILURE_RETRY(recv(client, request, sizeof(request), 0));
        pthread_mutex_lock(&server.lock);
        struct reader answer = next_piece(&server.answers);
        send(client, answer.next, answer.left, MSG_NOSIGNAL | MSG_DONTWAIT);
        pthread_mutex_unlock(&server.lock);
        close(client);
    }
    return unused;
}

const char *serve_answers(struct reader answers)
{
    char *path = server.address.sun_path;
    pthread_t thread;

    pthread_mutex_lock(&server.lock);
    server.answers = answers;
    pthread_mutex_unlock(&server.lock);
    if (path[0] != '\0')
        return path;
    snprintf(path, sizeof(server.address.sun_path), "%.100s", scratch_path("answers"));
    server.listener = socket(AF_UNIX, SOCK_STREAM, 0);
    require(bind(server.listener, (struct sockaddr *)&server.address, sizeof(server.address)) == 0);
    require(listen(server.listener, 1) == 0);
    require(pthread_create(&thread, NULL, serve, NULL) == 0 && pthread_detach(thread) == 0);
    return path;
}

void connect_to_replies(int ends[2], struct reader replies)
{
    static const char greeting[] = "{\"protocol\":1,\"job\":\"000001/QUSER/DESK\"}\n";

    /* A request that does not fit fails, and does not wait for a reader who never comes. */
    require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    send(ends[1], greeting, strlen(greeting), 0);
    send(ends[1], replies.next, replies.left, 0);
    shutdown(ends[1], SHUT_WR);
}
