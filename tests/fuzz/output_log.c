/* What an application prints, in pieces, on its way into the log. */
#include "surroundings.h"

#include "app/output_log.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct output_log log;

    require(loop_start());
    discard_log();
    output_log_start(&log, "FUZZ");
    for (struct reader input = reader_of(data, size); input.left > 0;)
        output_log_add(&log, next_piece(&input));
    output_log_finish(&log);
    loop_finish();
    return 0;
}
