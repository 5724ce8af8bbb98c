/* The exact shape of a Hertzian contact. In C because an FMU's geometry can change in its host. */
#include <math.h>

#include "element.h"

/* Fills the complete elliptic integrals K and E of an ellipse with a/b = shape[0], by the
 * arithmetic-geometric mean. Returns the curvature ratio that makes this ellipse. */
static double curvature_ratio(double shape[3]) {
    const double narrow = 1 / shape[0], m = (1 - narrow) * (1 + narrow);
    /* Both c2 and sum are divided by m, which avoids 0/0 for a circle: sum = (K - E) / (m K). */
    double a = 1, g = narrow, c2 = 1, power = 0.5, sum = 0.5;
    for (int i = 0; i < 40 && c2 > 1e-36; i++) {
        const double mean = (a + g) / 2;
        c2 *= m * c2 / (16 * mean * mean);
        power *= 2;
        sum += power * c2;
        g = sqrt(a * g);
        a = mean;
    }
    shape[1] = PI / (2 * a);
    shape[2] = shape[1] * (1 - m * sum);
    return shape[0] * shape[0] * (1 - sum) / sum;
}

void hertz_shape(double ratio, double shape[3]) {
    /* The ratio grows as the ellipticity to a power between 1.5 and 2, so this contracts. */
    shape[0] = pow(ratio, 2 / PI);
    for (int i = 0; i < 60; i++) {
        const double error = ratio / curvature_ratio(shape);
        if (fabs(error - 1) < 1e-14) break;
        shape[0] *= pow(error, 0.58);
    }
}
