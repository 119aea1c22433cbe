/* A job's program on libgate5250. test_library.py runs it under the daemon, and plays the user. */
#include "unit.h"

#include <gate5250/gate5250.h>

static void a_whole_job(void **state)
{
    struct gate5250_job *job = gate5250_start();
    struct gate5250_record *record = gate5250_record_new(job, "SCREEN", "R");
    int handle;

    (void)state;
    assert_false(gate5250_open(job, "ABSENT", 0));
    assert_string_equal(gate5250_error_id(job), "CPF4101");
    assert_true(gate5250_open(job, "SCREEN", 0));
    gate5250_set(record, "name", gate5250_job_value(job, "user"));
    gate5250_set_integer(record, "COST", 1000);
    assert_false(gate5250_write(record));
    gate5250_set(record, "COST", "12.5");
    gate5250_set_indicator(record, 40, true);
    gate5250_set_timeout(record, 0);
    assert_false(gate5250_exfmt(record));
    assert_string_equal(gate5250_error_id(job), GATE5250_TIMED_OUT);

    gate5250_set_timeout(record, -1);
    assert_true(gate5250_read(record));
    assert_string_equal(gate5250_key(record), "F5");
    assert_string_equal(gate5250_get(record, "cost"), "-7.00");
    assert_true(gate5250_indicator(record, 5) && gate5250_indicator(record, 40));
    assert_int_equal(gate5250_cursor_row(record), 3);
    assert_int_equal(gate5250_cursor_column(record), 2);
    assert_true(gate5250_suspend(job, true, &handle));
    assert_true(gate5250_restore(job, true, handle));

    assert_false(gate5250_read(record));
    assert_string_equal(gate5250_error_id(job), GATE5250_JOB_ENDED);
    assert_false(gate5250_close(job, "SCREEN"));
    assert_string_equal(gate5250_error_id(job), GATE5250_JOB_ENDED);
    gate5250_end(job);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_whole_job)};

    return cmocka_run_group_tests(tests, NULL, NULL);
}
