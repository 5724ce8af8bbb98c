/* The reduced rotor with its sliders: its equilibrium, and its step in time. See rotor/system.py. */
#pragma once
#include "dense.h"

#define MAX_COORDINATES 2000
#define MAX_PARTS 200 /* bearings, probes or sliders */

enum { ROTOR_OK, ROTOR_BEARINGS_FAILED, ROTOR_NO_EQUILIBRIUM, ROTOR_DIVERGED };

/* Gives the bearings' action on the shaft and their 5x5 stiffness matrices, at displacements that
 * need not be those of the run. Returns 0, or -1 on failure. */
typedef struct {
    void *context;
    int (*linearise)(void *context, const double *displacement, double speed, double *force,
                     double *stiffness);
} Bearings;

typedef struct {
    double dof, friction, low, high;
} Slider;

typedef struct {
    int rows;
    const double *matrix, *shift, *rate;
    Matrix read, load; /* the matrix, and its transpose */
} Points;

/* The scalars of a rotor's state. */
typedef struct {
    double speed;
    double last_step;                     /* 0 before the first */
    double factored_speed, factored_step; /* those of `inverse`; a step of 0 means none */
    double since_check, drift;            /* see `check_stiffness` in advance.c */
    double defect, force_level, worst_defect; /* squares: see `watch` in advance.c */
} Progress;

typedef struct {
    int n, bearings, slider_count, use_vectors;
    const double *mass, *force, *damping, *gyroscopic, *stiffness;
    const Slider *sliders;
    Points seats, probes;
    Matrix spring, spin, inverse;

    /* The state: `state_count` doubles in a row, from `now`. All else follows from it. */
    size_t state_count;
    Progress *now;
    double *q, *v;
    double *displacement;            /* of the bearings */
    double *static_load;             /* on the probes, at the last equilibrium */
    double *implicit, *seen;         /* the stiffness K0, and the recent mean of the real one */
    double *last_force, *last_place; /* the bearings' last answer, and where they gave it */
    double *last_rate;               /* of the remainder */

    int factored;
    double *slider_q, *slider_v; /* the response over a step to a unit force on each slider */
    double *reaction, *held;     /* of friction and stop; whether they hold the slider still */
    double *tangent, *trial_force, *work, *rows;
} Rotor;

/* `data` must outlive the rotor. Returns NULL if it is malformed, or memory is short. */
Rotor *rotor_new(const double *data, size_t count, int use_vectors);
void rotor_free(Rotor *r);

/* Returns to the rest state. */
void rotor_reset(Rotor *r);

/* Goes slowly from the last equilibrium to this speed, and then to these loads on the probes.
 * Leaves the bearings' force in `last_force` and their stiffness in `implicit`. */
int rotor_settle(Rotor *r, const Bearings *bearings, double speed, const double *load);

typedef struct {
    double size, speed;                 /* the speed at its end */
    const double *load_begin, *load_end; /* on the probes, linear in between */
    const double *force, *place;        /* the bearings' last answer, and where they gave it */
    double age;                         /* of that answer, at the step's beginning */
} Step;

int rotor_advance(Rotor *r, const Bearings *bearings, const Step *step);

/* The displacements of seats or probes. */
void points_read(const Points *p, const double *q, double speed, double *out);

static inline double slider_position(const Rotor *r, int k) {
    return r->sliders[k].dof < 0 ? 0 : r->q[(int)r->sliders[k].dof];
}

/* For settle.c and advance.c. */

/* Adds K + seats' blocks seats to the n rows of this width. */
void add_stiffness(const Rotor *r, const double *blocks, double *rows, int width);

/* Corrects a change of q for the sliders' friction and stops. Friction acts against the travel from
 * `origin`. Row k of `response` is the change of q under a unit force on slider k. */
void constrain_sliders(Rotor *r, const double *origin, const double *response, double *change);
