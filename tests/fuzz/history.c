/* The blobs of the history's database, which a bad disk may have changed. */
#include "fuzz.h"

#include "base/text.h"
#include "history/picture.h"
#include "history/schema.h"

#include <string.h>

static void read_picture(struct reader picture)
{
    struct buffer text = buffer_with_limit(PICTURE_MAX);

    picture_text(picture, &text);
    require(text.failed || utf8_is_valid(buffer_reader(&text)));
    buffer_release(&text);
}

static void read_trail(struct reader rest)
{
    struct progress progress;
    struct step step;

    while (progress_read(&rest, &progress)) {
        size_t most = progress.steps.left;

        while (step_read(&progress.steps, &step))
            require(strlen(step.screen) < most);
    }
}

/* An old process sends the rows of its ended jobs in this form too. */
static void read_job_row(struct reader rest)
{
    size_t most = rest.left;
    struct job_row row;

    if (job_row_read(&rest, &row))
        require(strlen(row.reason_code) < most && row.steps.left < most);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct packer *packer = packer_new();

    require(packer != NULL);
    read_picture(reader_of(data, size));
    read_picture(picture_unpack(packer, reader_of(data, size)));
    read_trail(reader_of(data, size));
    read_job_row(reader_of(data, size));
    packer_free(packer);
    return 0;
}
