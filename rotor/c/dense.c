#include "dense.h"

#include <math.h>

#if defined(__x86_64__) && defined(__GNUC__)
#define WIDE static __attribute__((target("avx2,fma")))
#define BODY static inline __attribute__((always_inline))
#else
#define WIDE static
#define BODY static inline
#endif

void matrix_fill(Matrix *a, const double *source, int row_stride, int column_stride) {
    for (int i = 0; i < a->rows; i++) {
        double *row = a->data + (size_t)(i / PANEL) * PANEL * a->columns + i % PANEL;
        for (int j = 0; j < a->columns; j++)
            row[j * PANEL] = source[(size_t)i * row_stride + (size_t)j * column_stride];
    }
}

#if defined(__GNUC__) /* left to itself, the compiler vectorises across the columns */
#define PANEL_PRODUCT(bytes)                                                   \
    typedef double Lanes __attribute__((vector_size(bytes), aligned(8), may_alias)); \
    enum { COUNT = PANEL * sizeof(double) / (bytes) };                         \
    Lanes total[COUNT] = {{0}};                                                \
    for (int j = 0; j < columns; j++, panel += PANEL)                          \
        _Pragma("GCC unroll 8") for (int k = 0; k < COUNT; k++)                \
            total[k] += ((const Lanes *)panel)[k] * x[j];                      \
    for (int k = 0; k < COUNT; k++) ((Lanes *)sum)[k] = total[k];
#else
#define PANEL_PRODUCT(bytes)                          \
    for (int k = 0; k < PANEL; k++) sum[k] = 0;       \
    for (int j = 0; j < columns; j++, panel += PANEL) \
        for (int k = 0; k < PANEL; k++) sum[k] += panel[k] * x[j];
#endif

WIDE void panel_wide(int columns, const double *panel, const double *x, double *sum) {
    PANEL_PRODUCT(32)
}

static void panel_plain(int columns, const double *panel, const double *x, double *sum) {
    PANEL_PRODUCT(16)
}

void matrix_apply(const Matrix *a, double factor, const double *x, double *y) {
    for (int first = 0; first < a->rows; first += PANEL) {
        double sum[PANEL];
        const double *panel = a->data + (size_t)first * a->columns;
        (a->use_vectors ? panel_wide : panel_plain)(a->columns, panel, x, sum);
        const int count = a->rows - first < PANEL ? a->rows - first : PANEL;
        for (int k = 0; k < count; k++) y[first + k] += factor * sum[k];
    }
}

BODY void add_body(int count, double factor, const double *x, double *y) {
    for (int k = 0; k < count; k++) y[k] += factor * x[k];
}

WIDE void add_wide(int count, double factor, const double *x, double *y) {
    add_body(count, factor, x, y);
}

void add_scaled(int count, double factor, const double *x, double *y, int use_vectors) {
    if (factor == 0) return;
    if (use_vectors) add_wide(count, factor, x, y);
    else add_body(count, factor, x, y);
}

int eliminate(int n, int width, double *rows, int use_vectors) {
#define ROW(i) (rows + (size_t)(i) * width)
    for (int k = 0; k < n; k++) {
        int best = k;
        for (int i = k + 1; i < n; i++)
            if (fabs(ROW(i)[k]) > fabs(ROW(best)[k])) best = i;
        const double pivot = ROW(best)[k], scale = 1 / pivot;
        if (pivot == 0 || !isfinite(pivot)) return -1;
        for (int j = k; j < width; j++) {
            const double value = ROW(best)[j] * scale;
            ROW(best)[j] = ROW(k)[j];
            ROW(k)[j] = value;
        }
        for (int i = k + 1; i < n; i++)
            add_scaled(width - k - 1, -ROW(i)[k], ROW(k) + k + 1, ROW(i) + k + 1, use_vectors);
    }
    for (int k = n - 1; k > 0; k--)
        for (int i = 0; i < k; i++)
            add_scaled(width - n, -ROW(i)[k], ROW(k) + n, ROW(i) + n, use_vectors);
    return 0;
#undef ROW
}
