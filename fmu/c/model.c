/* The FMI co-simulation state machine, and access to the slots. */
#include "model.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The modes in which each call is allowed. */
enum {
    MAY_SET_START_TIME = INSTANTIATED,
    MAY_ENTER_INITIALISATION = INSTANTIATED,
    MAY_EXIT_INITIALISATION = INITIALISING,
    MAY_SET_PARAMETER = INSTANTIATED | INITIALISING,
    MAY_SET_INPUT = INSTANTIATED | INITIALISING | STEPPING,
    MAY_GET_OUTPUT = INSTANTIATED | INITIALISING | STEPPING | TERMINATED,
    MAY_STEP = STEPPING,
    MAY_TERMINATE = STEPPING | FAILED,
};

int model_fail(Model *m, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(m->reason, MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    m->status->mode = FAILED;
    return -1;
}

const char *model_reason(const Model *m) { return m->reason; }

static int refused(Model *m, int modes, const char *action, const char *object) {
    const int mode = (int)m->status->mode;
    if (mode & modes) return 0;
    const char *when = mode == INSTANTIATED   ? "before initialization"
                       : mode == INITIALISING ? "in initialization mode"
                       : mode == STEPPING     ? "after initialization"
                       : mode == TERMINATED   ? "after termination"
                                              : "after an error; reset the FMU or restore a state";
    return model_fail(m, "cannot %s%s %s", action, object, when);
}

int model_reset(Model *m) {
    memset(m->status, 0, m->state_count * sizeof(double));
    memcpy(m->values, m->start, m->slots * sizeof(double));
    *m->status = (Status){.mode = INSTANTIATED, .stale = 1, .dirty = 1};
    m->stiffness_known = 0;
    return 0;
}

static int refresh(Model *m) {
    if (m->status->stale && set_build(m)) return -1;
    if (m->status->dirty && part_refresh(m)) return -1;
    m->status->dirty = 0;
    return 0;
}

int model_set_start_time(Model *m, double time) {
    if (refused(m, MAY_SET_START_TIME, "set the start time", "")) return -1;
    m->values[GLOBAL_TIME] = time;
    return isfinite(time) ? 0 : model_fail(m, "the start time is %g", time);
}

int model_enter_initialisation(Model *m) {
    if (refused(m, MAY_ENTER_INITIALISATION, "enter initialization mode", "")) return -1;
    m->status->mode = INITIALISING;
    return 0;
}

int model_exit_initialisation(Model *m) {
    if (refused(m, MAY_EXIT_INITIALISATION, "exit initialization mode", "") || refresh(m)) return -1;
    m->status->mode = STEPPING;
    return 0;
}

int model_terminate(Model *m) {
    if (refused(m, MAY_TERMINATE, "terminate", "")) return -1;
    if (m->status->mode != FAILED) m->status->mode = TERMINATED;
    return 0;
}

/* Returns the slot's role, or -1 if it is no variable of this type. */
static int role_of(Model *m, unsigned slot, int integer) {
    const double role = slot < (unsigned)m->slots ? m->roles[slot] : -1;
    if (role > ROLE_HIDDEN && role < ROLE_COUNT && (role == ROLE_INTEGER) == integer) return (int)role;
    if (slot == GLOBAL_TIME && !integer) return ROLE_HIDDEN; /* FMI 3 shows it */
    return model_fail(m, "no %s variable has the value reference %u", integer ? "integer" : "real", slot);
}

int model_set(Model *m, const unsigned *slots, size_t count, const double *values, int integers) {
    if (count && !(slots && values)) return model_fail(m, "a null array was given to set");
    if (refused(m, MAY_SET_INPUT, "set a variable", "")) return -1;
    for (size_t i = 0; i < count; i++) {
        const int role = role_of(m, slots[i], integers), slot = (int)slots[i];
        if (role < 0) return -1;
        if (role == ROLE_OUTPUT || role == ROLE_HIDDEN)
            return model_fail(m, "cannot set %s, which is not an input", slot_name(m, slot));
        if (!isfinite(values[i]))
            return model_fail(m, "%s is %g; expected a finite number", slot_name(m, slot), values[i]);
        if (m->values[slot] == values[i]) continue;
        if (role != ROLE_INPUT) {
            if (refused(m, MAY_SET_PARAMETER, "change the parameter ", slot_name(m, slot))) return -1;
            m->status->stale = 1;
        }
        m->values[slot] = values[i];
        m->status->dirty = 1;
        m->stiffness_known = 0;
    }
    return 0;
}

/* FMI forbids reading an output between setting an input and the next step. We answer all the same. */
int model_get(Model *m, const unsigned *slots, size_t count, double *values, int integers) {
    if (count && !(slots && values)) return model_fail(m, "a null array was given to get");
    int fresh = 0;
    for (size_t i = 0; i < count; i++) {
        const int role = role_of(m, slots[i], integers);
        if (role < 0) return -1;
        if (role == ROLE_OUTPUT && !fresh++ && (refused(m, MAY_GET_OUTPUT, "get an output", "") || refresh(m)))
            return -1;
        values[i] = m->values[slots[i]];
    }
    return 0;
}

int model_set_integers(Model *m, const unsigned *slots, size_t count, const int *values) {
    if (count && !(slots && values)) return model_fail(m, "a null array was given to set");
    for (size_t i = 0; i < count; i++)
        if (model_set(m, slots + i, 1, &(double){values[i]}, 1)) return -1;
    return 0;
}

int model_get_integers(Model *m, const unsigned *slots, size_t count, int *values) {
    if (count && !(slots && values)) return model_fail(m, "a null array was given to get");
    for (size_t i = 0; i < count; i++) {
        double value;
        if (model_get(m, slots + i, 1, &value, 1)) return -1;
        values[i] = (int)fmax(-2147483648.0, fmin(value, 2147483647.0));
    }
    return 0;
}

int model_step(Model *m, double time, double step) {
    if (refused(m, MAY_STEP, "step", "")) return -1;
    if (!(step > 0 && isfinite(step))) return model_fail(m, "the step is %g s; expected a positive one", step);
    const double expected = m->values[GLOBAL_TIME];
    if (!(fabs(time - expected) <= 0.1 * step + 1e-14 * fabs(expected)))
        return model_fail(m, "the step begins at %.15g s; expected %.15g s", time, expected);
    m->values[GLOBAL_TIME] = time + step;
    if (part_step(m, step)) return -1;
    m->status->steps += 1;
    m->status->dirty = 0;
    return 0;
}

/* Splits a slot into its bearing and its place in that block. Returns -1 for any other slot. */
static int bearing_of(const Model *m, unsigned slot, int *field) {
    if (slot < GLOBAL_COUNT || slot >= (unsigned)(GLOBAL_COUNT + m->bearings * SLOT_COUNT)) return -1;
    *field = (int)(slot - GLOBAL_COUNT) % SLOT_COUNT;
    return (int)(slot - GLOBAL_COUNT) / SLOT_COUNT;
}

/* By central differences, for what the kernel does not derive: speed, growth and the peaks. */
static int difference(Model *m, unsigned unknown, unsigned known, double *slope) {
    const double value = m->values[known], delta = known == GLOBAL_SPEED ? 1e-2 : 1e-9;
    *slope = 0;
    for (int side = -1; side <= 1; side += 2) {
        m->values[known] = value + side * delta;
        const int failed = part_refresh(m);
        m->values[known] = value;
        if (failed) return -1;
        *slope += side * m->values[unknown] / (2 * delta);
    }
    return part_refresh(m);
}

static int partial(Model *m, unsigned unknown, unsigned known, double *slope) {
    int row = 0, column = SLOT_COUNT;
    const int owner = bearing_of(m, unknown, &row), axis = row - SLOT_FX;
    const int is_force = row >= SLOT_FX && row <= SLOT_MZ;
    *slope = 0;
    if (known != GLOBAL_SPEED && bearing_of(m, known, &column) != owner) return 0;
    if (row == SLOT_PEAK_PRESSURE || row == SLOT_PEAK_LOAD || (is_force && column > SLOT_WZ))
        return difference(m, unknown, known, slope);
    if (is_force && column <= SLOT_RZ) *slope = -m->stiffness[25 * owner + 5 * axis + column];
    else if (is_force && axis == column - SLOT_VX) *slope = -viscosity(bearing_slots(m, owner), axis);
    else if (column <= SLOT_RZ && row - SLOT_EVALUATED_DX == column) *slope = 1;
    return 0;
}

int model_derivative(Model *m, const unsigned *unknowns, size_t unknown_count, const unsigned *knowns,
                     size_t known_count, const double *seed, double *result) {
    if (m->part != PART_BEARINGS) return model_fail(m, "only the bearings FMU gives derivatives");
    if (!(unknowns && knowns && seed && result)) return model_fail(m, "a null array was given");
    if (refused(m, MAY_GET_OUTPUT, "get a derivative", "") || refresh(m)) return -1;
    if (!m->stiffness_known && part_refresh(m)) return -1;
    int field;
    for (size_t u = 0; u < unknown_count; u++) {
        if (role_of(m, unknowns[u], 0) != ROLE_OUTPUT || bearing_of(m, unknowns[u], &field) < 0)
            return model_fail(m, "the unknown with value reference %u is not an output", unknowns[u]);
        result[u] = 0;
    }
    for (size_t k = 0; k < known_count; k++) {
        if (role_of(m, knowns[k], 0) != ROLE_INPUT)
            return model_fail(m, "the known with value reference %u is not an input", knowns[k]);
        if (!isfinite(seed[k])) return model_fail(m, "a seed is %g; expected a finite number", seed[k]);
        for (size_t u = 0; seed[k] != 0 && u < unknown_count; u++) {
            double slope;
            if (partial(m, unknowns[u], knowns[k], &slope)) return -1;
            result[u] += slope * seed[k];
        }
    }
    return 0;
}
