/* Work with Orders: a subfile with options, a menu bar, a confirmation window and messages. */
#include "orders.h"

#include <string.h>

enum {
    MENU_ORDERS = 1,
    MENU_VIEW = 2
};
enum {
    ACTION_NEW = 1,
    ACTION_EXIT = 2,
    VIEW_UNSHIPPED = 2,
    ANSWER_DELETE = 2
};

struct list {
    struct gate5250_record *control;
    struct gate5250_record *row;
    bool unshipped_only;
    long current; /* the order whose page is shown */
    bool exiting;
};

static void write_row(const struct list *list, const struct order *order, int rrn)
{
    gate5250_clear(list->row);
    gate5250_set_integer(list->row, "NUMBER", order->number);
    gate5250_set(list->row, "NAME", customer_name(order->customer));
    gate5250_set(list->row, "ITEM", order->item);
    set_money(list->row, "TOTAL", order->quantity * order->price);
    gate5250_set(list->row, "STATE",
                 order->status == 'S'   ? "Shipped"
                 : order->status == 'P' ? "Picked"
                                        : "Open");
    gate5250_set_indicator(list->row, IN_PICKED, order->status == 'P');
    gate5250_set_indicator(list->row, IN_SHIPPED, order->status == 'S');
    must(gate5250_write_row(list->row, rrn));
}

static void load(const struct list *list)
{
    const struct order *order;
    int rows = 0;

    gate5250_clear(list->control);
    gate5250_set_indicator(list->control, IN_CLEAR_SUBFILE, true);
    must(gate5250_write(list->control));
    for (size_t i = 0; (order = order_at(i)) != NULL; i++) {
        if (list->unshipped_only && order->status == 'S')
            continue;
        write_row(list, order, ++rows);
        if (rows == 1 || order->number <= list->current)
            gate5250_set_integer(list->control, "PAGEROW", rows);
    }
    gate5250_set_indicator(list->control, IN_CLEAR_SUBFILE, false);
    gate5250_set_indicator(list->control, IN_SHOW_SUBFILE, rows > 0);
}

static void add(struct list *list)
{
    struct order order = order_blank();
    enum outcome outcome = edit_order(&order, "New Order");

    list->exiting = outcome == EXITED;
    if (outcome != SAVED)
        return;
    tell(order_add(&order) ? "ORD0002" : "ORD0006", order.number);
    list->current = order.number;
}

static void change(struct list *list, struct order *order)
{
    enum outcome outcome = edit_order(order, "Change Order");

    list->exiting = outcome == EXITED;
    if (outcome == SAVED)
        tell("ORD0002", order->number);
}

static void confirm_and_delete(struct list *list, struct order *order)
{
    struct gate5250_record *window = record_new("CONFIRM");

    gate5250_set_integer(window, "NUMBER", order->number);
    gate5250_set(window, "NAME", customer_name(order->customer));
    must(gate5250_exfmt(window));
    list->exiting = gate5250_indicator(window, IN_EXIT);
    if (gate5250_get_integer(window, "ANSWER") == ANSWER_DELETE) {
        tell("ORD0003", order->number);
        order_delete(order);
    }
    gate5250_record_free(window);
}

static void run_options(struct list *list)
{
    while (!list->exiting && gate5250_readc(list->row)) {
        struct order *order = order_numbered(gate5250_get_integer(list->row, "NUMBER"));
        char option = gate5250_get(list->row, "OPTION")[0];

        list->current = order->number;
        if (option == '2') {
            change(list, order);
        } else if (option == '4') {
            confirm_and_delete(list, order);
        } else if (option == '7') {
            tell(order->status == 'S' ? "ORD0005" : "ORD0004", order->number);
            order->status = 'S';
        }
    }
    must(list->exiting || strcmp(gate5250_error_id(job), GATE5250_NO_CHANGED_ROW) == 0);
}

static void act(struct list *list)
{
    const struct gate5250_record *control = list->control;
    long menu = gate5250_get_integer(control, "MENU");
    long picked = gate5250_get_integer(control, "PICKED");

    if (gate5250_indicator(control, IN_EXIT) || (menu == MENU_ORDERS && picked == ACTION_EXIT))
        list->exiting = true;
    else if (gate5250_indicator(control, IN_NEW) || (menu == MENU_ORDERS && picked == ACTION_NEW))
        add(list);
    else if (menu == MENU_VIEW)
        list->unshipped_only = picked == VIEW_UNSHIPPED;
    else if (strcmp(gate5250_key(control), "ENTER") == 0)
        run_options(list);
}

void work_with_orders(void)
{
    struct list list = {.control = record_new("LISTCTL"), .row = record_new("LIST")};

    while (!list.exiting) {
        load(&list);
        write_once("LISTKEYS");
        write_once("MSGCTL");
        must(gate5250_exfmt(list.control));
        must(gate5250_remove_messages(job));
        act(&list);
    }
}
