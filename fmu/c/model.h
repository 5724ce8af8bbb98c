/* What is inside every FMU, whatever its FMI version: a row of slots (fmu/variables.py), the
 * bearings, and perhaps the rotor. Functions that return int give 0, or -1 with `model_reason`. */
#pragma once
#include <stdint.h>

#include "bearing.h"
#include "rotor.h"
#include "slots_generated.h"

#define MESSAGE_SIZE 512
#define HISTORY 4 /* steps of a master's delay that the rotor part can recognise */

enum { INSTANTIATED = 1, INITIALISING = 2, STEPPING = 4, TERMINATED = 8, FAILED = 16 };

typedef struct {
    double mode;
    double stale; /* a parameter has changed: the kernels are out of date */
    double dirty; /* an input has changed: the outputs are out of date */
    double steps;
} Status;

typedef struct {
    int part, bearings, probes, sliders, slots, use_vectors;
    uint64_t checksum;
    double *resource;
    const double *start, *roles;
    const char *names;

    /* The state: these `state_count` doubles from `status`, each kernel's memory, and the rotor's. */
    size_t state_count;
    Status *status;
    double *values;
    double *sent, *sent_at; /* the rotor part's last displacement outputs, newest first */
    double *last_load;

    Bearing *kernels[MAX_PARTS];
    double preload_shift[MAX_PARTS];
    Rotor *rotor;
    int stiffness_known;
    double *stiffness, *force, *place, *load, *load_end;
    char reason[MESSAGE_SIZE];
} Model;

/* resource.c. `reason` has MESSAGE_SIZE bytes. */
BEARING_API Model *model_new(const void *resource, size_t size, int use_vectors, char *reason);
BEARING_API void model_free(Model *m);
const char *slot_name(const Model *m, int slot);
uint64_t checksum(const void *words, size_t count);

/* location.c. `folder` is a file URI or a path, and `guid` must be that of the resource. */
Model *model_open(const char *folder, int is_uri, const char *guid, char *reason);

/* model.c: the FMI state machine. */
BEARING_API const char *model_reason(const Model *m);
BEARING_API int model_reset(Model *m);
BEARING_API int model_set_start_time(Model *m, double time);
BEARING_API int model_enter_initialisation(Model *m);
BEARING_API int model_exit_initialisation(Model *m);
BEARING_API int model_terminate(Model *m);
BEARING_API int model_set(Model *m, const unsigned *slots, size_t count, const double *values, int integers);
BEARING_API int model_get(Model *m, const unsigned *slots, size_t count, double *values, int integers);
BEARING_API int model_step(Model *m, double time, double step);
int model_set_integers(Model *m, const unsigned *slots, size_t count, const int *values);
int model_get_integers(Model *m, const unsigned *slots, size_t count, int *values);
int model_derivative(Model *m, const unsigned *unknowns, size_t unknown_count, const unsigned *knowns,
                     size_t known_count, const double *seed, double *result);
int model_fail(Model *m, const char *format, ...);

/* state.c */
typedef struct {
    size_t size;
    unsigned char bytes[];
} Snapshot;
BEARING_API size_t model_state_size(Model *m);
BEARING_API void model_save(Model *m, void *bytes);
BEARING_API int model_restore(Model *m, const void *bytes, size_t size);
int snapshot_take(Model *m, void **snapshot);
int snapshot_restore(Model *m, const Snapshot *snapshot);
int snapshot_size(Model *m, const Snapshot *snapshot, size_t *size);
int snapshot_write(Model *m, const Snapshot *snapshot, void *bytes, size_t size);
int snapshot_read(Model *m, const void *bytes, size_t size, void **snapshot);

/* set.c: the bearings in the spindle's frame. */
int set_build(Model *m);
/* Writes each bearing's outputs for `place`. A step of 0 leaves no trace in the state, and also
 * fills `stiffness`. A longer one turns the cages. */
int set_evaluate(Model *m, const double *place, double speed, double step);
Bearings set_callback(Model *m, int warm);
void set_collect(const Model *m, int first_slot, double *five_each);

/* parts.c: what each part does. */
int part_refresh(Model *m);
int part_step(Model *m, double step);
/* Equilibria one after another, from rest or from `start` at the first speed. Each row gets q and
 * the bearings' displacement, force and stiffness. Returns how many were found. */
BEARING_API int model_follow(Model *m, const double *start, int count, const double *speeds,
                             const double *loads, double *rows);

static inline double *bearing_slots(const Model *m, int k) {
    return m->values + GLOBAL_COUNT + (size_t)k * SLOT_COUNT;
}

static inline double viscosity(const double *slots, int axis) {
    return slots[SLOT_AXIAL_DAMPING + (axis + 1) / 2];
}
