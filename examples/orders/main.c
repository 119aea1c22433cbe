/* The order desk's start and end, and what its screens share. */
#include "orders.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct gate5250_job *job;

void must(bool succeeded)
{
    if (succeeded)
        return;
    /* A user who closes the emulator is no failure of ours. */
    bool terminal_gone = strcmp(gate5250_error_id(job), GATE5250_JOB_ENDED) == 0;
    if (!terminal_gone)
        fprintf(stderr, "%s: %s\n", gate5250_error_id(job), gate5250_error_text(job));
    exit(terminal_gone ? EXIT_SUCCESS : EXIT_FAILURE);
}

struct gate5250_record *record_new(const char *format)
{
    struct gate5250_record *record = gate5250_record_new(job, "ORDERS", format);

    if (record == NULL)
        abort();
    return record;
}

void write_once(const char *format)
{
    struct gate5250_record *record = record_new(format);

    must(gate5250_write(record));
    gate5250_record_free(record);
}

void set_money(struct gate5250_record *record, const char *field, long cents)
{
    char text[32];

    snprintf(text, sizeof(text), "%ld.%02ld", cents / 100, cents % 100);
    gate5250_set(record, field, text);
}

void tell(const char *message_id, long order_number)
{
    char data[32];

    snprintf(data, sizeof(data), "%ld", order_number);
    must(gate5250_send_message_id(job, message_id, "ORDERMSG", data));
}

int main(void)
{
    job = gate5250_start();
    if (job == NULL) {
        perror("orders: gate5250d runs this program (try ./bootstrap demo)");
        return EXIT_FAILURE;
    }
    store_fill();
    must(gate5250_open(job, "ORDERS", 0));
    work_with_orders();
    gate5250_end(job);
    return EXIT_SUCCESS;
}
