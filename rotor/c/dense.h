/* Small dense linear algebra. */
#pragma once
#include <stddef.h>

#define PANEL 16

/* Stored in panels of PANEL rows, column by column, so that a product reads memory in order. */
typedef struct {
    int rows, columns, use_vectors;
    double *data;
} Matrix;

static inline size_t matrix_size(int rows, int columns) {
    return (size_t)(rows + PANEL - 1) / PANEL * PANEL * columns;
}

/* Entry (i, j) is source[i * row_stride + j * column_stride]. */
void matrix_fill(Matrix *a, const double *source, int row_stride, int column_stride);

/* y += factor a x */
void matrix_apply(const Matrix *a, double factor, const double *x, double *y);

/* y += factor x */
void add_scaled(int count, double factor, const double *x, double *y, int use_vectors);

/* Solves A X = B in place, for the n rows [A B] of this width. Returns -1 if A is singular. */
int eliminate(int n, int width, double *rows, int use_vectors);
