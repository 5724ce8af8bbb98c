/* A rotor's storage, and what its equilibrium and its step have in common. */
#include "rotor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define WORK_VECTORS 10

static int is_count(double value, int low, int high) {
    return value >= low && value <= high && value == floor(value);
}

static const double *take(const double **cursor, size_t count) {
    *cursor += count;
    return *cursor - count;
}

static void take_points(Points *p, const double **cursor, int rows, int n) {
    p->rows = rows;
    p->matrix = take(cursor, (size_t)rows * n);
    p->shift = take(cursor, rows);
    p->rate = take(cursor, rows);
}

/* Shares out `memory`, and returns how many doubles that takes. With NULL it only counts. */
static size_t lay_out(Rotor *r, double *memory) {
    const size_t n = r->n, seats = r->seats.rows, sliders = r->slider_count;
    size_t used = 0;
#define PLACE(pointer, count) (pointer = memory ? (void *)(memory + used) : NULL, used += (count))
#define MATRIX(m, height, width) \
    (m = (Matrix){height, width, r->use_vectors, NULL}, PLACE(m.data, matrix_size(height, width)))
    MATRIX(r->inverse, 2 * r->n, r->n);
    MATRIX(r->spring, r->n, r->n);
    MATRIX(r->spin, r->n, r->n);
    MATRIX(r->seats.read, r->seats.rows, r->n);
    MATRIX(r->seats.load, r->n, r->seats.rows);
    MATRIX(r->probes.read, r->probes.rows, r->n);
    MATRIX(r->probes.load, r->n, r->probes.rows);
    const size_t first = used;
    PLACE(r->now, sizeof(Progress) / sizeof(double));
    PLACE(r->q, n);
    PLACE(r->v, n);
    PLACE(r->displacement, seats);
    PLACE(r->static_load, r->probes.rows);
    PLACE(r->implicit, 5 * seats);
    PLACE(r->seen, 5 * seats);
    PLACE(r->last_force, seats);
    PLACE(r->last_place, seats);
    PLACE(r->last_rate, seats);
    r->state_count = used - first;
    PLACE(r->slider_q, sliders * n);
    PLACE(r->slider_v, sliders * n);
    PLACE(r->reaction, sliders);
    PLACE(r->held, sliders);
    PLACE(r->tangent, 5 * seats);
    PLACE(r->trial_force, seats);
    PLACE(r->work, WORK_VECTORS * (n + seats + r->probes.rows));
    PLACE(r->rows, 2 * n * (3 * n + sliders));
    return used;
#undef PLACE
#undef MATRIX
}

Rotor *rotor_new(const double *data, size_t count, int use_vectors) {
    if (count < 4 || !is_count(data[0], 1, MAX_COORDINATES)) return NULL;
    for (int k = 1; k < 4; k++)
        if (!is_count(data[k], 0, MAX_PARTS)) return NULL;
    Rotor shape = {.n = (int)data[0], .bearings = (int)data[1], .slider_count = (int)data[3],
                   .use_vectors = use_vectors};
    const size_t n = shape.n, points = 5 * shape.bearings + 3 * (size_t)data[2];
    if (count != 4 + 2 * n + 3 * n * n + points * (n + 2) + 4 * shape.slider_count) return NULL;
    const double *cursor = data + 4;
    shape.mass = take(&cursor, n);
    shape.force = take(&cursor, n);
    shape.damping = take(&cursor, n * n);
    shape.gyroscopic = take(&cursor, n * n);
    shape.stiffness = take(&cursor, n * n);
    take_points(&shape.seats, &cursor, 5 * shape.bearings, shape.n);
    take_points(&shape.probes, &cursor, 3 * (int)data[2], shape.n);
    shape.sliders = (const Slider *)cursor;
    for (int k = 0; k < shape.slider_count; k++)
        if (!is_count(shape.sliders[k].dof, -1, shape.n - 1)) return NULL;

    Rotor *r = calloc(1, sizeof *r + (lay_out(&shape, NULL) + 8) * sizeof(double));
    if (!r) return NULL;
    *r = shape;
    double *memory = (double *)(r + 1);
    lay_out(r, memory + (64 - (size_t)memory % 64) / sizeof(double)); /* on a cache line */
    matrix_fill(&r->spring, r->stiffness, r->n, 1);
    matrix_fill(&r->spin, r->gyroscopic, r->n, 1);
    for (Points *p = &r->seats; p; p = p == &r->seats ? &r->probes : NULL) {
        matrix_fill(&p->read, p->matrix, r->n, 1);
        matrix_fill(&p->load, p->matrix, 1, r->n);
    }
    return r;
}

void rotor_free(Rotor *r) { free(r); }

void rotor_reset(Rotor *r) {
    memset(r->now, 0, r->state_count * sizeof(double));
    r->factored = 0;
}

void points_read(const Points *p, const double *q, double speed, double *out) {
    for (int i = 0; i < p->rows; i++) out[i] = p->shift[i] + p->rate[i] * speed * speed;
    matrix_apply(&p->read, 1, q, out);
}

void add_stiffness(const Rotor *r, const double *blocks, double *rows, int width) {
    const int n = r->n;
    double product[MAX_COORDINATES];
    for (int i = 0; i < n; i++)
        add_scaled(n, 1, r->stiffness + (size_t)i * n, rows + (size_t)i * width, r->use_vectors);
    for (int a = 0; a < r->seats.rows; a++) {
        const double *seat = r->seats.matrix + (size_t)(a - a % 5) * n;
        memset(product, 0, n * sizeof *product);
        for (int b = 0; b < 5; b++)
            add_scaled(n, blocks[5 * a + b], seat + b * n, product, r->use_vectors);
        for (int i = 0; i < n; i++)
            add_scaled(n, seat[a % 5 * n + i], product, rows + (size_t)i * width, r->use_vectors);
    }
}

/* Projected Gauss-Seidel: each slider's law is solved exactly, with the others' forces held. */
void constrain_sliders(Rotor *r, const double *origin, const double *response, double *change) {
    for (int k = 0; k < r->slider_count; k++) r->reaction[k] = r->held[k] = 0;
    for (int sweep = 0; sweep < 2000; sweep++) {
        double moved = 0, size = 0;
        for (int k = 0; k < r->slider_count; k++) {
            const Slider *s = r->sliders + k;
            if (s->dof < 0) continue;
            const int dof = (int)s->dof;
            const double *unit = response + (size_t)k * r->n, grip = unit[dof] * s->friction;
            const double travel = r->q[dof] - origin[dof] + change[dof];
            const double unheld = travel - unit[dof] * r->reaction[k];
            const int stuck = fabs(unheld) < grip;
            const double slid = stuck ? 0 : unheld - copysign(grip, unheld);
            const double low = s->low - origin[dof], high = s->high - origin[dof];
            const double wanted = slid < low ? low : slid > high ? high : slid;
            const double extra = grip == 0 && wanted == unheld ? -r->reaction[k]
                                                               : (wanted - travel) / unit[dof];
            r->held[k] = stuck || wanted != slid;
            r->reaction[k] += extra;
            add_scaled(r->n, extra, unit, change, r->use_vectors);
            if (fabs(wanted - travel) > moved) moved = fabs(wanted - travel);
            size += fabs(unheld);
        }
        if (!(moved > 1e-11 * size)) return;
    }
}
