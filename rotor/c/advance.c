/* One step in time.
 *
 * The rotor carries the bearings' stiffness K0 and all damping implicitly. Only the remainder of the
 * bearings' force, f + K0 d, is explicit, and it is extrapolated along a line.
 *
 * The linear part is stepped by the two-stage Radau IIA rule: third order, and it damps the very
 * high static modes of the reduction. For loads linear in time that rule is one complex solve,
 *
 *     (s^2 M + s C + K) Y = M v + load / s + slope / s^2,     s = POLE / h,
 *     change of q = 2 Re(WEIGHT Y) / h,     new v = 2 Re(WEIGHT s Y) / h. */
#include <math.h>
#include <string.h>

#include "rotor.h"

#define POLE_RE 2.0
#define POLE_IM 1.4142135623730951
#define WEIGHT_RE (-1.0)
#define WEIGHT_IM 3.5355339059327378

#define CHECK_EVERY 1.155e-3 /* s between looks at the real stiffness; no round frequency's period */
#define STIFFNESS_DRIFT 0.1  /* K0 is renewed when the real stiffness stays this far from it, */
#define LASTING_DRIFT 0.6    /* for looks in a row whose drifts add up to this */
#define SPEED_DRIFT 100.0    /* rad/s of gyroscopic coupling that may stay explicit */
#define LARGEST_DEFECT 0.25  /* see `watch` */
#define GRAZE 10.0           /* N: a ball that touches for one step with less is no divergence */
#define RUNAWAY 1e3          /* kg m^2, of mass times displacement squared */

/* Turns Y, times the complex factor (re, im), into a change of q and a velocity. */
static void recover(const Rotor *r, const double *y_re, const double *y_im, double re, double im,
                    double *change, double *velocity) {
    const double h = r->now->factored_step;
    const double q_re = 2 * (WEIGHT_RE * re - WEIGHT_IM * im) / h;
    const double q_im = 2 * (WEIGHT_RE * im + WEIGHT_IM * re) / h;
    const double v_re = (q_re * POLE_RE - q_im * POLE_IM) / h;
    const double v_im = (q_re * POLE_IM + q_im * POLE_RE) / h;
    for (int i = 0; i < r->n; i++) {
        change[i] = q_re * y_re[i] - q_im * y_im[i];
        velocity[i] = v_re * y_re[i] - v_im * y_im[i];
    }
}

/* Stores the real part of the complex matrix's inverse above its imaginary part. */
static int factor(Rotor *r) {
    const int n = r->n, width = 3 * n;
    const double h = r->now->factored_step, s_re = POLE_RE / h, s_im = POLE_IM / h;
    memset(r->rows, 0, (size_t)2 * n * width * sizeof(double));
    add_stiffness(r, r->implicit, r->rows, width);
    for (int i = 0; i < n; i++) {
        double *upper = r->rows + (size_t)i * width, *lower = upper + (size_t)n * width;
        for (int j = 0; j < n; j++) {
            const size_t at = (size_t)i * n + j;
            const double c = r->damping[at] + r->now->factored_speed * r->gyroscopic[at];
            const double m = i == j ? r->mass[i] : 0;
            lower[n + j] = upper[j] += s_re * c + (s_re * s_re - s_im * s_im) * m;
            lower[j] = s_im * c + 2 * s_re * s_im * m;
            upper[n + j] = -lower[j];
        }
        upper[2 * n + i] = 1;
    }
    if (eliminate(2 * n, width, r->rows, r->use_vectors)) return -1;
    matrix_fill(&r->inverse, r->rows + 2 * n, width, 1);
    const double squared = s_re * s_re + s_im * s_im;
    for (int k = 0; k < r->slider_count; k++) {
        if (r->sliders[k].dof < 0) continue;
        const double *column = r->rows + 2 * n + (int)r->sliders[k].dof;
        for (int i = 0; i < 2 * n; i++) r->work[i] = column[(size_t)i * width];
        recover(r, r->work, r->work + n, s_re / squared, -s_im / squared,
                r->slider_q + (size_t)k * n, r->slider_v + (size_t)k * n);
    }
    r->factored = 1;
    return 0;
}

/* Follows the mean of the real stiffness, so that K0 does not chase each vibration. */
static int check_stiffness(Rotor *r, const Bearings *bearings) {
    if (bearings->linearise(bearings->context, r->displacement, r->now->speed, r->trial_force, r->tangent))
        return -1;
    for (int i = 0; i < 25 * r->bearings; i++) r->seen[i] += (r->tangent[i] - r->seen[i]) / 4;
    double drift = 0;
    for (int diagonal = 0; diagonal <= 12; diagonal += 6) {
        double stiffest = 1;
        for (int i = diagonal; i < 25 * r->bearings; i += 25) stiffest = fmax(stiffest, r->implicit[i]);
        for (int i = diagonal; i < 25 * r->bearings; i += 25)
            drift = fmax(drift, fabs(r->seen[i] - r->implicit[i]) / fmax(r->implicit[i], stiffest / 4));
    }
    r->now->drift = drift > STIFFNESS_DRIFT ? r->now->drift + drift : 0;
    if (r->now->drift > LASTING_DRIFT) {
        r->now->drift = 0;
        memcpy(r->implicit, r->seen, 25 * r->bearings * sizeof(double));
        r->factored = 0;
    }
    return 0;
}

static int prepare(Rotor *r, const Bearings *bearings, const Step *step) {
    Progress *now = r->now;
    if (r->bearings && (now->since_check += step->size) >= CHECK_EVERY) {
        now->since_check = 0;
        if (check_stiffness(r, bearings)) return ROTOR_BEARINGS_FAILED;
    }
    /* A host's step wobbles with the rounding of its time. */
    if (!(fabs(step->size - now->factored_step) <= 1e-7 * step->size)
        || fabs(step->speed - now->factored_speed) > SPEED_DRIFT
        || (step->speed == now->speed && step->speed != now->factored_speed && now->since_check == 0)) {
        now->factored_step = step->size;
        now->factored_speed = step->speed;
        r->factored = 0;
    }
    return r->factored || factor(r) == 0 ? ROTOR_OK : ROTOR_DIVERGED;
}

/* Estimates the bearings' force now, and the rate of the part that K0 will not supply. Returns the
 * square of the force that the last extrapolation missed. */
static double extrapolate(Rotor *r, const Step *step, double *force, double *slope) {
    const Progress *now = r->now;
    const double per_step = now->last_step > 0 ? 1 / now->last_step : 0;
    const double spin_up = (step->speed * step->speed - now->speed * now->speed) / step->size;
    double defect = 0;
    for (int first = 0; first < r->seats.rows; first += 5) {
        double moved[5], behind[5];
        for (int b = 0; b < 5; b++) {
            moved[b] = step->place[first + b] - r->last_place[first + b];
            behind[b] = step->place[first + b] - r->displacement[first + b];
        }
        for (int a = first; a < first + 5; a++) {
            const double *k = r->implicit + 5 * a;
            double gain = step->force[a] - r->last_force[a], estimate = step->force[a];
            for (int b = 0; b < 5; b++) {
                gain += k[b] * moved[b];
                estimate += k[b] * behind[b];
            }
            const double rate = gain * per_step, missed = (rate - r->last_rate[a]) * now->last_step;
            force[a] = estimate + rate * step->age;
            slope[a] = rate - k[0] * r->seats.rate[first] * spin_up;
            defect += missed * missed;
            r->last_rate[a] = rate;
        }
    }
    memmove(r->last_force, step->force, r->seats.rows * sizeof(double));
    memmove(r->last_place, step->place, r->seats.rows * sizeof(double));
    return defect;
}

/* An unstable run need not overflow, as bearings that lift off bound it. It shows in the force that
 * the extrapolation misses, averaged over some steps, beside the bearings' greatest force so far. */
static int watch(Rotor *r, double defect, const double *force) {
    Progress *now = r->now;
    double level = GRAZE * GRAZE, farthest = 0;
    for (int a = 0; a < r->seats.rows; a++) level += force[a] * force[a];
    for (int i = 0; i < r->n; i++) farthest += r->mass[i] * r->q[i] * r->q[i];
    now->defect += (defect - now->defect) / 32;
    if (level > now->force_level) now->force_level = level;
    if (now->defect > now->worst_defect) now->worst_defect = now->defect;
    const int calm = now->defect < LARGEST_DEFECT * LARGEST_DEFECT * now->force_level;
    return calm && farthest < RUNAWAY ? ROTOR_OK : ROTOR_DIVERGED;
}

int rotor_advance(Rotor *r, const Bearings *bearings, const Step *step) {
    const int status = prepare(r, bearings, step), n = r->n;
    if (status) return status;
    double *load = r->work, *slope = load + n, *y = slope + n, *turned = y + 2 * n;
    double *change = turned + 2 * n, *force = change + n, *force_slope = force + r->seats.rows;
    double *load_slope = force_slope + r->seats.rows;
    const double h = r->now->factored_step, defect = extrapolate(r, step, force, force_slope);

    memcpy(load, r->force, n * sizeof(double));
    memset(slope, 0, 5 * n * sizeof(double)); /* y and turned too */
    for (int i = 0; i < r->probes.rows; i++) load_slope[i] = (step->load_end[i] - step->load_begin[i]) / h;
    matrix_apply(&r->spring, -1, r->q, load);
    matrix_apply(&r->seats.load, 1, force, load);
    matrix_apply(&r->seats.load, 1, force_slope, slope);
    matrix_apply(&r->probes.load, 1, step->load_begin, load);
    matrix_apply(&r->probes.load, 1, load_slope, slope);
    const double extra_speed = (r->now->speed + step->speed) / 2 - r->now->factored_speed;
    if (extra_speed != 0) matrix_apply(&r->spin, -extra_speed, r->v, load);

    const double a = h * POLE_RE / 6, b = -h * POLE_IM / 6; /* 1 / s */
    for (int i = 0; i < n; i++) {
        const double real = r->mass[i] * r->v[i] + a * load[i] + (a * a - b * b) * slope[i];
        slope[i] = b * load[i] + 2 * a * b * slope[i];
        load[i] = real;
    }
    matrix_apply(&r->inverse, 1, load, y);
    matrix_apply(&r->inverse, 1, slope, turned);
    for (int i = 0; i < n; i++) {
        y[i] -= turned[n + i];
        y[n + i] += turned[i];
    }
    recover(r, y, y + n, 1, 0, change, r->v);

    constrain_sliders(r, r->q, r->slider_q, change);
    for (int k = 0; k < r->slider_count; k++)
        add_scaled(n, r->reaction[k], r->slider_v + (size_t)k * n, r->v, r->use_vectors);
    for (int k = 0; k < r->slider_count; k++) {
        if (!r->held[k]) continue;
        const int dof = (int)r->sliders[k].dof;
        r->v[dof] = 0;
        if (fabs(change[dof]) < 1e-16) change[dof] = 0; /* or rounding would let it creep */
    }
    add_scaled(n, 1, change, r->q, r->use_vectors);
    r->now->speed = step->speed;
    r->now->last_step = step->size;
    points_read(&r->seats, r->q, step->speed, r->displacement);
    return watch(r, defect, force);
}
