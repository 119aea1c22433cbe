/* Runs a fuzz target on the named files, where there is no libFuzzer. */
#include "fuzz.h"

#include "base/buffer.h"

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        struct buffer input = buffer_with_limit(1 << 20);

        require(buffer_read_file(&input, argv[i]));
        LLVMFuzzerTestOneInput((const uint8_t *)buffer_string(&input), input.length);
        buffer_release(&input);
    }
    return 0;
}
