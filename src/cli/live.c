/* Live views: see live.h. */
#include "cli/live.h"

#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#define ENTER_SCREEN \
    "\033[?1049h\033[?25l\033[?7l" /* the alternate one, without cursor or wrapping */
#define LEAVE_SCREEN "\033[?7h\033[?25h\033[?1049l"
#define START_AFRESH "\033[H\033[J"

enum {
    OUTPUT_BUFFER_SIZE = 1 << 16,
    USUAL_COLUMNS = 80,
};

static volatile sig_atomic_t is_stopping;

static void on_signal(int number)
{
    (void)number;
    is_stopping = true;
}

bool live_is_stopping(void)
{
    return is_stopping;
}

static char wait_for_key(bool takes_keys, int milliseconds)
{
    struct pollfd input = {takes_keys ? STDIN_FILENO : -1, POLLIN, 0};
    char key = '\0';

    if (poll(&input, 1, milliseconds) > 0 && (read(STDIN_FILENO, &key, 1) != 1 || key == 'q'))
        is_stopping = true;
    return key;
}

/* Without a window to measure, the width is $COLUMNS or 80, as for top(1). */
static int usual_columns(void)
{
    const char *given = getenv("COLUMNS");
    long columns;

    return given != NULL && text_to_integer(given, 1, INT_MAX, &columns) ? (int)columns
                                                                         : USUAL_COLUMNS;
}

static void measure(struct live_frame *frame)
{
    struct winsize size;
    bool is_known =
        frame->is_terminal && ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0;

    frame->rows = is_known ? size.ws_row : INT_MAX;
    frame->columns = is_known ? size.ws_col : usual_columns();
}

enum exit_code live_run(const struct invocation *invocation, int milliseconds,
                        enum exit_code (*draw)(const struct invocation *invocation,
                                               const struct live_frame *frame, void *context),
                        void *context)
{
    static char output[OUTPUT_BUFFER_SIZE];
    struct live_frame frame = {.is_terminal = isatty(STDOUT_FILENO)};
    enum exit_code code = EXIT_OK;
    struct termios usual;
    long left;

    if (!get_count(invocation, &left) || !get_colour(invocation, &frame.colour))
        return EXIT_USAGE;
    bool takes_keys = frame.is_terminal && tcgetattr(STDIN_FILENO, &usual) == 0;
    if (takes_keys) {
        struct termios keys = usual;

        keys.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
        tcsetattr(STDIN_FILENO, TCSANOW, &keys);
    }
    signal(SIGINT, on_signal);
    signal(SIGTERM, on_signal);
    setvbuf(stdout, output, _IOFBF, sizeof(output));
    fputs(frame.is_terminal ? ENTER_SCREEN : "", stdout);
    complaints_hold(frame.is_terminal);
    while (code == EXIT_OK && !is_stopping) {
        measure(&frame);
        fputs(frame.is_terminal ? START_AFRESH : "", stdout);
        code = draw(invocation, &frame, context);
        if (fflush(stdout) != 0 || --left == 0)
            break;
        frame.key = wait_for_key(takes_keys, code == EXIT_OK ? milliseconds : 0);
    }
    fputs(frame.is_terminal ? LEAVE_SCREEN : "", stdout);
    fflush(stdout);
    complaints_hold(false);
    if (takes_keys)
        tcsetattr(STDIN_FILENO, TCSANOW, &usual);
    return is_stopping ? EXIT_OK : code;
}
