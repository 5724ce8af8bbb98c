/* The co-simulation loop: it steps the rotor against any FMI 2 bearings FMU. fmu/master.py drives it.
 *
 * One instance of the FMU follows the run. A second, the scout, answers questions about the
 * equilibrium and the stiffness, which would otherwise disturb the first one's time and state. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bearing.h"
#include "fmi2FunctionTypes.h"
#include "milling.h"
#include "rotor.h"

#define NUDGE 1e-8 /* m, or rad at a radius of 0.1 m */

/* Mirrored by `_Link` in master.py. */
typedef struct {
    fmi2Component runner, scout;
    fmi2SetRealTYPE *set;
    fmi2GetRealTYPE *get;
    fmi2DoStepTYPE *step;
    fmi2GetDirectionalDerivativeTYPE *derivative; /* or NULL */
    const fmi2ValueReference *inputs;             /* the displacements, then the speed */
    const fmi2ValueReference *outputs;            /* the forces, then anything else to record */
    size_t output_count;
    double scout_step;
} Link;

typedef struct {
    Link fmu;
    Rotor *rotor;
    Milling *milling;
    int tip;
    long long steps;
    double step, scout_time, cut[2];
    double *in, *out, *scout_out, *seed, *column, *begin, *end, *last_given, *motion;
} Master;

static int exchange(Master *m, fmi2Component instance, double time, double step, double *out) {
    const Link *f = &m->fmu;
    if (!instance) return 0;
    if (f->set(instance, f->inputs, m->rotor->seats.rows + 1, m->in) > fmi2Warning
        || f->step(instance, time, step, fmi2True) > fmi2Warning
        || f->get(instance, f->outputs, f->output_count, out) > fmi2Warning)
        return -1;
    double sum = 0;
    for (size_t i = 0; i < f->output_count; i++) sum += out[i];
    return isfinite(sum) ? 0 : -1;
}

static void place(Master *m, const double *displacement, double speed) {
    memcpy(m->in, displacement, m->rotor->seats.rows * sizeof(double));
    m->in[m->rotor->seats.rows] = speed;
}

static int scout(Master *m) {
    const double time = m->scout_time;
    m->scout_time += m->fmu.scout_step;
    return exchange(m, m->fmu.scout, time, m->fmu.scout_step, m->scout_out);
}

/* Bearings do not act on one another, so each axis is moved in all of them at once. */
static int linearise(void *master, const double *displacement, double speed, double *force, double *stiffness) {
    Master *m = master;
    const Link *f = &m->fmu;
    const int seats = m->rotor->seats.rows;
    place(m, displacement, speed);
    if (scout(m)) return -1;
    memcpy(force, m->scout_out, seats * sizeof *force);
    for (int axis = 0; axis < 5; axis++) {
        const double nudge = axis < 3 ? NUDGE : 10 * NUDGE;
        for (int a = 0; a < seats; a++) m->seed[a] = a % 5 == axis;
        if (f->derivative) {
            if (f->derivative(f->scout, f->outputs, seats, f->inputs, seats, m->seed, m->column) > fmi2Warning)
                return -1;
        } else {
            for (int a = 0; a < seats; a++) m->in[a] = displacement[a] + nudge * m->seed[a];
            if (scout(m)) return -1;
            for (int a = 0; a < seats; a++) m->column[a] = (m->scout_out[a] - force[a]) / nudge;
        }
        for (int a = 0; a < seats; a++) stiffness[5 * a + axis] = -m->column[a];
    }
    return 0;
}

BEARING_API void master_free(Master *m) {
    if (!m) return;
    milling_free(m->milling);
    rotor_free(m->rotor);
    free(m);
}

/* `data` and what `link` points to must outlive the master. */
BEARING_API Master *master_new(const double *data, size_t count, const Link *link, double step, int use_vectors) {
    Rotor *r = rotor_new(data, count, use_vectors);
    const size_t room = r ? 1 + r->seats.rows + r->probes.rows + link->output_count : 0;
    Master *m = r ? calloc(1, sizeof *m + 9 * room * sizeof(double)) : NULL;
    if (!m) {
        rotor_free(r);
        return NULL;
    }
    *m = (Master){.fmu = *link, .rotor = r, .step = step};
    double **arrays[] = {&m->in, &m->out, &m->scout_out, &m->seed, &m->column,
                         &m->begin, &m->end, &m->last_given, &m->motion};
    for (int k = 0; k < 9; k++) *arrays[k] = (double *)(m + 1) + k * room;
    return m;
}

/* A row is time, speed, the probes' motion and loads, the sliders, and the FMU's inputs and outputs. */
static double *record(Master *m, const double *load, double *row) {
    const Rotor *r = m->rotor;
    *row++ = (double)m->steps * m->step;
    *row++ = r->now->speed;
    points_read(&r->probes, r->q, r->now->speed, m->motion);
    memcpy(row, m->motion, r->probes.rows * sizeof *row);
    row += r->probes.rows;
    memcpy(row, load, r->probes.rows * sizeof *row);
    for (int k = 0; m->milling && k < 2; k++) row[m->tip + k] += m->cut[k];
    row += r->probes.rows;
    for (int k = 0; k < r->slider_count; k++) *row++ = slider_position(r, k);
    memcpy(row, r->displacement, r->seats.rows * sizeof *row);
    memcpy(row + r->seats.rows, m->out, m->fmu.output_count * sizeof *row);
    return row + r->seats.rows + m->fmu.output_count;
}

/* Finds the equilibrium, from rest or from q = `start` at this speed, and records it. */
BEARING_API int master_start(Master *m, const double *start, double speed, const double *load, double *row) {
    Rotor *r = m->rotor;
    if (start) {
        memcpy(r->q, start, r->n * sizeof *start);
        r->now->speed = speed;
    }
    const int status = rotor_settle(r, &(Bearings){m, linearise}, speed, load);
    if (status) return status;
    place(m, r->displacement, speed);
    if (scout(m)) return ROTOR_BEARINGS_FAILED;
    memcpy(m->out, m->scout_out, m->fmu.output_count * sizeof(double));
    record(m, load, row);
    return ROTOR_OK;
}

/* From now on a cutter acts on this probe. */
BEARING_API int master_mill(Master *m, const Cut *cut, int probe) {
    m->tip = 3 * probe + 1;
    m->milling = milling_new(cut, m->rotor->now->speed, m->step, m->motion + m->tip);
    return m->milling ? 0 : -1;
}

static void add_cut(Master *m) {
    const Rotor *r = m->rotor;
    memset(m->column, 0, r->probes.rows * sizeof(double));
    matrix_apply(&r->probes.read, 1, r->v, m->column);
    for (int k = 0; k < 2; k++) m->begin[m->tip + k] += m->cut[k];
    milling_force(m->milling, m->motion + m->tip, m->column + m->tip, m->cut);
    for (int k = 0; k < 2; k++) m->end[m->tip + k] += m->cut[k];
}

/* Takes `count` steps. Each has its final speed, and three sets of loads: a line over the step, by
 * its two ends, and the values to record. `rows` gets one row a step, as far as the run goes. */
BEARING_API int master_run(Master *m, int count, const double *speeds, const double *loads, double *rows) {
    Rotor *r = m->rotor;
    const size_t width = r->probes.rows;
    for (int k = 0; k < count; k++, loads += 3 * width) {
        memcpy(m->begin, loads, width * sizeof *loads);
        memcpy(m->end, loads + width, width * sizeof *loads);
        if (m->milling) add_cut(m);
        const Step step = {m->step, speeds[k], m->begin, m->end, m->out, r->displacement, 0};
        const int status = rotor_advance(r, &(Bearings){m, linearise}, &step);
        if (status) return status;
        place(m, r->displacement, speeds[k]);
        if (exchange(m, m->fmu.runner, (double)m->steps * m->step, m->step, m->out)) return ROTOR_BEARINGS_FAILED;
        m->steps++;
        rows = record(m, loads + 2 * width, rows);
    }
    return ROTOR_OK;
}

/* A block of one, for loads that are known only up to now: they continue along their last line.
 * `given` is the speed, the loads, and room for twice as many. */
BEARING_API int master_step(Master *m, double *given, double *row) {
    const int width = m->rotor->probes.rows;
    double *load = given + 1;
    for (int i = 0; i < width; i++) {
        load[width + i] = m->steps ? 2 * load[i] - m->last_given[i] : load[i];
        load[2 * width + i] = m->last_given[i] = load[i];
    }
    return master_run(m, 1, given, load, row);
}

BEARING_API long long master_steps(const Master *m) { return m->steps; }

/* The worst share of the bearings' force that the extrapolation has missed. */
BEARING_API double master_defect(const Master *m) {
    const Progress *now = m->rotor->now;
    return now->worst_defect > 0 ? sqrt(now->worst_defect / now->force_level) : 0;
}
