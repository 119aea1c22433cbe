/* The order desk: a small application on libgate5250. Its screens are in DEMO/ORDERS.dspf. */
#ifndef GATE5250_EXAMPLES_ORDERS_ORDERS_H
#define GATE5250_EXAMPLES_ORDERS_ORDERS_H

#include <gate5250/gate5250.h>

#include <stddef.h>

/* The display file's indicators. */
enum {
    IN_EXIT = 3,
    IN_PROMPT = 4,
    IN_NEW = 6,
    IN_CANCEL = 12,
    IN_CLEAR_SUBFILE = 30,
    IN_SHOW_SUBFILE = 31,
    IN_PICKED = 40,
    IN_SHIPPED = 41,
    IN_BAD_CUSTOMER = 50,
    IN_NO_ITEM = 51,
};

struct customer {
    long number;
    const char *name;
};

/* Texts have room for four bytes a character. */
struct order {
    long number;
    long customer;
    char item[4 * 20 + 1];
    long quantity;
    long price; /* in cents */
    char due[sizeof("2026-12-31")];
    char status; /* O, P or S */
    char note[4 * 120 + 1];
};

/* store.c: made-up data, in memory. The two `at` functions give NULL past the end. */
void store_fill(void);
const struct customer *customer_at(size_t index);
const char *customer_name(long number); /* NULL if there is none */
struct order *order_at(size_t index);
struct order *order_numbered(long number);
struct order order_blank(void);
bool order_add(const struct order *order);
void order_delete(struct order *order);

/* main.c */
extern struct gate5250_job *job;

/* Ends the program if a call failed. */
void must(bool succeeded);
struct gate5250_record *record_new(const char *format);
void write_once(const char *format);
void set_money(struct gate5250_record *record, const char *field, long cents);
void tell(const char *message_id, long order_number);

/* list.c */
void work_with_orders(void);

/* detail.c */
enum outcome {
    SAVED,
    CANCELLED,
    EXITED
};

enum outcome edit_order(struct order *order, const char *title);

#endif
