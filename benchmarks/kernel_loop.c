/* A loop round the kernel, which is too fast to time from Python. */
#include <math.h>

#include "bearing.h"

/* A 3 um orbit at 800 Hz, in steps of 20 us. */
int solve_many(int (*solve)(Bearing *, const BearingInput *, BearingOutput *), Bearing *b, double dx,
               double speed, int count) {
    BearingInput in = {{dx, 3e-6}, speed, 0, 0};
    BearingOutput out;
    const double c = cos(0.1), s = sin(0.1);
    for (int k = 0; k < count; k++) {
        const double y = in.displacement[1], z = in.displacement[2];
        in.displacement[1] = c * y - s * z;
        in.displacement[2] = s * y + c * z;
        in.cage += in.cage < 6.26 ? 0.023 : 0.023 - 6.283185307179586;
        if (solve(b, &in, &out)) return -1;
    }
    return 0;
}
