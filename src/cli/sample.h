/* Made-up values for a record, so that it can be shown without its program. */
#ifndef GATE5250_CLI_SAMPLE_H
#define GATE5250_CLI_SAMPLE_H

#include "display/data.h"

/* NULL for want of memory. `rrn` tells one subfile row from the next. */
struct record_data *sample_record(const struct dds_record *format, struct indicators indicators,
                                  int rrn);

/* The indicators with which a subfile control record shows itself and its rows. */
struct indicators sample_indicators_to_show(const struct dds_record *control,
                                            struct indicators given);

#endif
