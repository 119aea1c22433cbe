/* Runs of text: see view.h. */
#include "recognize/view.h"

#include "base/hash.h"

static void add_run(struct view *view, int start, int end)
{
    const uint8_t *cells = view->screen->cells;
    int first = start;
    int weight = 0;

    while (first < end && cells[first] <= EBCDIC_BLANK)
        first++;
    for (int i = first; i < end; i++)
        weight += cells[i] > EBCDIC_BLANK;
    if (weight > 0 && view->run_count < RUNS_MAX)
        view->runs[view->run_count++] =
            (struct run){(uint16_t)start, (uint16_t)end, (uint16_t)first,
                         (uint16_t)(start > 0 && attribute_hides(cells[start - 1]) ? 0 : weight)};
}

void view_of(const struct screen *screen, const struct codepage *page, struct view *view)
{
    int size = screen_size(screen);
    int start = 0;

    view->screen = screen;
    view->page = page;
    view->run_count = 0;
    for (int i = 0; i < size; i++) {
        if (is_attribute(screen->cells[i])) {
            add_run(view, start, i);
            start = i + 1;
        }
    }
    add_run(view, start, size);
}

uint64_t view_run_sum(const struct view *view, const struct run *run)
{
    const uint8_t *cells = view->screen->cells;
    uint64_t sum = HASH_START;
    bool shifted = false;

    for (int i = run->start; i < run->end; i++) {
        if (cells[i] == EBCDIC_SHIFT_OUT || cells[i] == EBCDIC_SHIFT_IN) {
            shifted = cells[i] == EBCDIC_SHIFT_OUT && codepage_is_mixed(view->page);
        } else if (shifted && i + 1 < run->end) {
            sum = hash_number(sum, codepage_double_character(view->page, cells[i], cells[i + 1]));
            i++;
        } else if (cells[i] > EBCDIC_BLANK || cells[i] == CELL_UNSHOWABLE) {
            sum = hash_number(
                sum, cells[i] == CELL_UNSHOWABLE ? '?' : codepage_character(view->page, cells[i]));
        }
    }
    return sum;
}

int view_first_run_from(const struct view *view, int position)
{
    int low = 0;

    for (int high = view->run_count; low < high;) {
        int middle = (low + high) / 2;

        if (view->runs[middle].first < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
