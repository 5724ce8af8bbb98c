/* What the three kinds of FMU do: the bearings alone, the rotor alone, and both together. */
#include <math.h>
#include <string.h>

#include "model.h"

#define MOST_SUBSTEPS 1e8
#define SUDDEN 1e5 /* rad/s^2: no spindle speeds up so fast */

static double *probe_slots(const Model *m, int k) { return bearing_slots(m, m->bearings) + k * PROBE_COUNT; }

static int report(Model *m, int status) {
    if (status == ROTOR_NO_EQUILIBRIUM) return model_fail(m, "the shaft finds no equilibrium under these loads");
    if (status == ROTOR_DIVERGED)
        return model_fail(m, "the motion diverges at %g s; use a shorter step", m->values[GLOBAL_TIME]);
    return status ? -1 : 0;
}

static void collect_loads(Model *m) {
    for (int k = 0; k < m->probes; k++) memcpy(m->load + 3 * k, probe_slots(m, k) + PROBE_FX, 3 * sizeof(double));
}

static void publish(Model *m) {
    const Rotor *r = m->rotor;
    const size_t seats = r->seats.rows;
    points_read(&r->probes, r->q, r->now->speed, m->load_end);
    for (int k = 0; k < m->probes; k++) memcpy(probe_slots(m, k) + PROBE_X, m->load_end + 3 * k, 3 * sizeof(double));
    for (int k = 0; k < m->sliders; k++) probe_slots(m, m->probes)[k] = slider_position(r, k);
    if (m->part != PART_ROTOR) return;
    for (int k = 0; k < m->bearings; k++)
        memcpy(bearing_slots(m, k) + SLOT_DX, r->displacement + 5 * k, 5 * sizeof(double));
    memmove(m->sent + seats, m->sent, (HISTORY - 1) * seats * sizeof(double));
    memmove(m->sent_at + 1, m->sent_at, (HISTORY - 1) * sizeof(double));
    memcpy(m->sent, r->displacement, seats * sizeof(double));
    m->sent_at[0] = m->values[GLOBAL_TIME];
}

/* The equilibrium at the present speed and loads, from rest. */
static int settle(Model *m) {
    const double speed = m->values[GLOBAL_SPEED];
    const Bearings bearings = set_callback(m, 1);
    if (set_build(m)) return -1; /* so that the result owes nothing to earlier tries */
    collect_loads(m);
    memcpy(m->last_load, m->load, 3 * m->probes * sizeof(double));
    rotor_reset(m->rotor);
    if (report(m, rotor_settle(m->rotor, &bearings, speed, m->load))) return -1;
    publish(m);
    return m->part == PART_SPINDLE ? set_evaluate(m, m->rotor->displacement, speed, 0) : 0;
}

int part_refresh(Model *m) {
    if (m->part != PART_BEARINGS) return m->status->mode < STEPPING ? settle(m) : 0;
    set_collect(m, SLOT_DX, m->place);
    return set_evaluate(m, m->place, m->values[GLOBAL_SPEED], 0);
}

static int step_spindle(Model *m, double size) {
    Rotor *r = m->rotor;
    const Bearings bearings = set_callback(m, 0);
    const double from = r->now->speed, to = m->values[GLOBAL_SPEED], longest = m->values[GLOBAL_MAX_STEP];
    const double count = ceil(size / longest * (1 - 1e-6));
    if (!(count >= 1 && count <= MOST_SUBSTEPS))
        return model_fail(m, "max_step is %g s; expected at least %g s", longest, size / MOST_SUBSTEPS);
    set_collect(m, SLOT_FX, m->force);
    for (double done = 1; done <= count; done++) {
        const double speed = done == count ? to : from + (to - from) * done / count;
        const Step step = {size / count, speed, m->load, m->load, m->force, r->displacement, 0};
        if (report(m, rotor_advance(r, &bearings, &step)) || set_evaluate(m, r->displacement, speed, step.size))
            return -1;
    }
    return 0;
}

/* Finds which of our outputs the bearings have answered, and so how old that answer is. */
static int answer_age(Model *m, double *age) {
    const int seats = m->rotor->seats.rows;
    double nearest = INFINITY, size = 0;
    for (int a = 0; a < seats; a++) size += fabs(m->place[a]);
    for (int k = 0; k < HISTORY; k++) {
        double distance = 0;
        for (int a = 0; a < seats; a++) distance += fabs(m->place[a] - m->sent[k * seats + a]);
        if (distance >= nearest) continue;
        nearest = distance;
        *age = m->sent_at[0] - m->sent_at[k];
    }
    if (size > 0 || nearest < 1e-12) return 0;
    return model_fail(m, "the evaluated_* inputs are all zero; connect them to the bearings FMU's outputs");
}

static int step_rotor(Model *m, double size) {
    Rotor *r = m->rotor;
    const Bearings bearings = set_callback(m, 1);
    Step step = {size, m->values[GLOBAL_SPEED], m->load, m->load_end, m->force, m->place, 0};
    if (m->status->steps <= HISTORY) { /* a master needs some steps to pass real values round */
        step.place = r->displacement;
        if (bearings.linearise(m, step.place, r->now->speed, m->force, m->stiffness)) return -1;
    } else {
        set_collect(m, SLOT_FX, m->force);
        set_collect(m, SLOT_EVALUATED_DX, m->place);
        if (answer_age(m, &step.age)) return -1;
    }
    const double ahead = r->now->last_step > 0 ? size / r->now->last_step : 0;
    for (int i = 0; i < 3 * m->probes; i++) {
        m->load_end[i] = m->load[i] + ahead * (m->load[i] - m->last_load[i]);
        m->last_load[i] = m->load[i];
    }
    return report(m, rotor_advance(r, &bearings, &step));
}

int part_step(Model *m, double size) {
    const double speed = m->values[GLOBAL_SPEED];
    if (m->part == PART_BEARINGS) {
        set_collect(m, SLOT_DX, m->place);
        return set_evaluate(m, m->place, speed, size);
    }
    /* Some masters set no input before the first or second step: that speed is the starting one. */
    if (m->status->steps < 2 && fabs(speed - m->rotor->now->speed) > SUDDEN * size && settle(m)) return -1;
    collect_loads(m);
    if ((m->part == PART_ROTOR ? step_rotor : step_spindle)(m, size)) return -1;
    publish(m);
    return 0;
}

int model_follow(Model *m, const double *start, int count, const double *speeds, const double *loads,
                 double *rows) {
    Rotor *r = m->rotor;
    const Bearings bearings = set_callback(m, 1);
    if (set_build(m)) return 0;
    rotor_reset(r);
    if (start) {
        memcpy(r->q, start, r->n * sizeof *start);
        r->now->speed = speeds[0];
    }
    for (int k = 0; k < count; k++) {
        if (report(m, rotor_settle(r, &bearings, speeds[k], loads + (size_t)k * r->probes.rows))) return k;
        const double *parts[] = {r->q, r->displacement, r->last_force, r->implicit};
        const int sizes[] = {r->n, r->seats.rows, r->seats.rows, 5 * r->seats.rows};
        for (int p = 0; p < 4; rows += sizes[p++]) memcpy(rows, parts[p], sizes[p] * sizeof *rows);
    }
    return count;
}
