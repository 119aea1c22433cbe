/* The Dynamic Screen Manager's buffers, which a program knows by their handles. */
#ifndef GATE5250_LIB_DSM_H
#define GATE5250_LIB_DSM_H
#include "lib/api.h"

#include <gate5250/qsnapi.h>

enum {
    DSM_BUFFER_MAX = 16368
};

struct dsm_buffer {
    Q_Handle_T handle;
    bool is_input;
    /* Of an input buffer, the command that filled it; else the input or restore that closes it. */
    uint8_t command;
    struct buffer bytes; /* its limit is the size to which it may grow */
    struct dsm_buffer *next;
};

/* NULL, with the call failed, unless the handle is that of a buffer of this kind. */
struct dsm_buffer *dsm_buffer_find(struct api *api, Q_Handle_T handle, bool is_input);

#endif
