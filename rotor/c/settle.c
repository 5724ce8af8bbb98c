/* The static equilibrium, by Newton's method with a search along each step. */
#include <math.h>
#include <string.h>

#include "rotor.h"

#define MAX_ITERATIONS 300
#define LONGEST_STEP 5e-5 /* m or rad, at a bearing */
#define TOLERANCE 1e-11   /* on the last step, which is still taken: the error is far smaller */
#define SPEED_STAGES 8    /* friction makes the result depend on the way to it */

typedef struct {
    Rotor *r;
    const Bearings *bearings;
    double speed;
    double *applied, *origin, *residual, *change, *trial, *place;
} Search;

/* Fills the unbalanced force at q + length change, and the bearings' answer there. */
static int evaluate(Search *s, double length) {
    Rotor *r = s->r;
    for (int i = 0; i < r->n; i++) s->trial[i] = r->q[i] + length * s->change[i];
    points_read(&r->seats, s->trial, s->speed, s->place);
    if (r->bearings
        && s->bearings->linearise(s->bearings->context, s->place, s->speed, r->last_force, r->implicit))
        return -1;
    memcpy(s->residual, s->applied, r->n * sizeof(double));
    matrix_apply(&r->seats.load, 1, r->last_force, s->residual);
    matrix_apply(&r->spring, -1, s->trial, s->residual);
    return 0;
}

/* How fast energy falls along the step, counting the work of friction. */
static double descent(const Search *s, double length) {
    const Rotor *r = s->r;
    double sum = 0;
    for (int i = 0; i < r->n; i++) sum += s->residual[i] * s->change[i];
    for (int k = 0; k < r->slider_count; k++) {
        if (r->sliders[k].dof < 0) continue;
        const int dof = (int)r->sliders[k].dof;
        const double inside = length > 0 ? 0.999 * length : 1e-3; /* off the kink at either end */
        const double travel = r->q[dof] - s->origin[dof] + inside * s->change[dof];
        sum -= copysign(r->sliders[k].friction, travel) * s->change[dof];
    }
    return sum;
}

/* Newton's step, with a spring of `damping` per unit mass on every coordinate. */
static int newton(Search *s, double damping) {
    Rotor *r = s->r;
    const int n = r->n, width = n + 1 + r->slider_count;
    memset(r->rows, 0, (size_t)n * width * sizeof(double));
    add_stiffness(r, r->implicit, r->rows, width);
    for (int i = 0; i < n; i++) {
        double *row = r->rows + (size_t)i * width;
        row[i] += damping * r->mass[i];
        row[n] = s->residual[i];
        for (int k = 0; k < r->slider_count; k++) row[n + 1 + k] = r->sliders[k].dof == i;
    }
    if (eliminate(n, width, r->rows, r->use_vectors)) return -1;
    for (int i = 0; i < n; i++) {
        const double *row = r->rows + (size_t)i * width + n;
        s->change[i] = row[0];
        for (int k = 0; k < r->slider_count; k++) {
            r->slider_q[(size_t)k * n + i] = row[1 + k];
            if (r->sliders[k].dof == i && !(row[1 + k] > 0)) return -1;
        }
    }
    constrain_sliders(r, s->origin, r->slider_q, s->change);
    return 0;
}

static double largest_move(const Points *p, const double *change, double *moves) {
    double largest = 0;
    memset(moves, 0, p->rows * sizeof *moves);
    matrix_apply(&p->read, 1, change, moves);
    for (int i = 0; i < p->rows; i++)
        if (!(fabs(moves[i]) <= largest)) largest = fabs(moves[i]);
    return largest;
}

/* Takes the last, tiny step, along which the bearings are linear. `place` holds their moves. */
static void finish(Search *s) {
    Rotor *r = s->r;
    add_scaled(r->n, 1, s->change, r->q, 0);
    for (int a = 0; a < r->seats.rows; a++)
        for (int b = 0; b < 5; b++) r->last_force[a] -= r->implicit[5 * a + b] * s->place[a - a % 5 + b];
}

static int balance(Search *s) {
    Rotor *r = s->r;
    const double faint = 1e-2; /* gives a direction where nothing holds the shaft */
    memcpy(s->origin, r->q, r->n * sizeof(double));
    memset(s->change, 0, r->n * sizeof(double));
    if (evaluate(s, 0)) return ROTOR_BEARINGS_FAILED;
    double damping = faint;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        const int failed = newton(s, damping);
        const double probes = largest_move(&r->probes, s->change, s->place);
        const double seats = largest_move(&r->seats, s->change, s->place);
        if (!failed && probes < TOLERANCE && seats < TOLERANCE) {
            finish(s);
            return ROTOR_OK;
        }
        const double start = descent(s, 0);
        if (failed || !(start > 0)) { /* a barely loaded bearing at speed can push sideways */
            damping = fmax(1e3, 10 * damping);
            if (damping > 1e12) break;
            continue;
        }
        const double longest = seats > LONGEST_STEP ? LONGEST_STEP / seats : 1;
        double low = 0, high = longest, length = longest;
        for (int cut = 0;; cut++) {
            if (evaluate(s, length)) return ROTOR_BEARINGS_FAILED;
            const double rate = descent(s, length);
            if (fabs(rate) <= start / 2 || (rate > 0 && cut == 0) || cut == 40) break;
            *(rate > 0 ? &low : &high) = length;
            length = (low + high) / 2;
        }
        memcpy(r->q, s->trial, r->n * sizeof(double));
        damping = fmax(faint, damping / 100);
    }
    return ROTOR_NO_EQUILIBRIUM;
}

static int balance_at(Search *s, double speed) {
    Rotor *r = s->r;
    s->speed = speed;
    memcpy(s->applied, r->force, r->n * sizeof(double));
    matrix_apply(&r->probes.load, 1, r->static_load, s->applied);
    return balance(s);
}

int rotor_settle(Rotor *r, const Bearings *bearings, double speed, const double *load) {
    const int n = r->n;
    double *w = r->work;
    Search s = {r, bearings, 0, w, w + n, w + 2 * n, w + 3 * n, w + 4 * n, w + 5 * n};
    const double from = r->now->speed;
    int friction = 0, status = ROTOR_OK;
    for (int k = 0; k < r->slider_count; k++) friction |= r->sliders[k].friction > 0;
    if (friction && speed != from) {
        const double share = fabs(speed - from) / fmax(fabs(speed), fabs(from));
        const int stages = share <= 2 ? (int)ceil(SPEED_STAGES * share) : 1;
        for (int stage = from != 0; stage <= stages && !status; stage++)
            status = balance_at(&s, from + (speed - from) * stage / stages);
    }
    memcpy(r->static_load, load, r->probes.rows * sizeof *load);
    if (status || (status = balance_at(&s, speed))) return status;

    *r->now = (Progress){.speed = speed};
    r->factored = 0;
    memset(r->v, 0, n * sizeof(double));
    points_read(&r->seats, r->q, speed, r->displacement);
    memcpy(r->last_place, r->displacement, r->seats.rows * sizeof(double));
    memcpy(r->seen, r->implicit, 5 * r->seats.rows * sizeof(double));
    return ROTOR_OK;
}
