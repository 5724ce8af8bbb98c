/* The force of a milling cutter on the rotor. rotor/milling.py states the conventions. */
#pragma once
#include <stddef.h>

/* In the order of `Cut.data`. `lag` is the helix's angle over the depth of cut. */
typedef struct {
    double teeth, slices, tangential, radial, tangential_edge, radial_edge;
    double entry, exit, depth, feed, lag, runout, runout_angle;
} Cut;

typedef struct Milling Milling;

/* For a constant speed and step. The cut begins at once, which stirs every mode that could chatter.
 * `rest` is the tip's (y, z) before the cut. NULL if a tooth passes
 * in fewer than 4 steps, or memory is short. */
Milling *milling_new(const Cut *cut, double speed, double step, const double rest[2]);
void milling_free(Milling *m);

/* The force (y, z) at the end of the coming step, from the tip's position and velocity now. */
void milling_force(Milling *m, const double tip[2], const double velocity[2], double force[2]);
