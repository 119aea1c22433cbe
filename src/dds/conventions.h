/* How a site writes numbers and dates: IBM i's QDECFMT, QDATFMT, QDATSEP and QTIMSEP. */
#ifndef GATE5250_DDS_CONVENTIONS_H
#define GATE5250_DDS_CONVENTIONS_H

/* 1,234.5 and .5; 1.234,5 and ,5; 1.234,5 and 0,5 */
enum decimal_format {
    DECIMAL_POINT,
    DECIMAL_COMMA,
    DECIMAL_ZERO_COMMA
};

enum date_order {
    DATE_MDY,
    DATE_DMY,
    DATE_YMD
};

struct conventions {
    enum decimal_format decimal_format;
    enum date_order date_order;
    char date_separator;
    char time_separator;
};

#define US_CONVENTIONS ((struct conventions){DECIMAL_POINT, DATE_MDY, '/', ':'})

static inline char decimal_mark(const struct conventions *conventions)
{
    return conventions->decimal_format == DECIMAL_POINT ? '.' : ',';
}

static inline char group_mark(const struct conventions *conventions)
{
    return conventions->decimal_format == DECIMAL_POINT ? ',' : '.';
}

#endif
