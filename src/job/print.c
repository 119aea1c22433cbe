/* The Print key: the screen's text goes to a new file in the print directory, off the loop. */
#include "job/private.h"

#include "base/log.h"
#include "loop/worker.h"
#include "screen/render.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    PRINTS_MAX = 999,
    TEXT_MAX = 4 * CELLS_MAX + WIDE_ROWS,
    OWNER_AND_GROUP = 0640
};

struct printing {
    struct task task;
    struct buffer text;
    char job[JOB_NAME_SIZE];
    char path[PATH_MAX];
    char unfinished[PATH_MAX];
};

/* Under a hidden name first, so that whatever watches the folder never sees half a page. */
static void write_page(struct task *task)
{
    struct printing *printing = CONTAINER_OF(task, struct printing, task);
    int descriptor =
        open(printing->unfinished, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, OWNER_AND_GROUP);
    bool written =
        descriptor >= 0 && write(descriptor, printing->text.data, printing->text.length) ==
                               (ssize_t)printing->text.length;

    if (descriptor >= 0 && close(descriptor) == 0 && written &&
        rename(printing->unfinished, printing->path) == 0) {
        log_info(printing->job, "printed the screen to %s", printing->path);
        return;
    }
    log_error(printing->job, "cannot print to %s: %s", printing->path, strerrordesc_np(errno));
    unlink(printing->unfinished);
}

static void release(struct task *task)
{
    struct printing *printing = CONTAINER_OF(task, struct printing, task);

    buffer_release(&printing->text);
    free(printing);
}

bool job_print(struct job *job)
{
    const char *directory = job->service->gateway->print_directory;
    struct printing *printing =
        directory != NULL && job->prints < PRINTS_MAX ? malloc(sizeof(*printing)) : NULL;
    struct glyph glyphs[CELLS_MAX];
    char name[NAME_MAX];

    if (printing == NULL)
        return false;
    printing->task = (struct task){.run = write_page, .done = release};
    printing->text = buffer_with_limit(TEXT_MAX);
    text_copy(printing->job, sizeof(printing->job), job->name);
    snprintf(name, sizeof(name), "%s-%s-%03d.txt", job->device, job->id, ++job->prints);
    snprintf(printing->path, sizeof(printing->path), "%s/%s", directory, name);
    snprintf(printing->unfinished, sizeof(printing->unfinished), "%s/.%s", directory, name);
    screen_render(&job->screen, job->page, glyphs);
    for (int row = 1; row <= job->screen.rows; row++) {
        glyphs_to_text(glyphs + screen_position(&job->screen, row, 1), job->screen.columns,
                       &printing->text);
        buffer_u8(&printing->text, '\n');
    }
    worker_submit(&printing->task);
    return true;
}
