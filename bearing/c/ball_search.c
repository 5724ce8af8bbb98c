/* One ball's equilibrium from a cold start.
 *
 * In (X1, X2) the solution lies in a thin curved valley, where plain Newton overshoots. In polar
 * coordinates about the outer groove's centre the valley is straight, so two nested searches in one
 * variable, each kept within a bracket, always arrive: the approach that balances the ball along
 * the outer normal, and the angle that balances it across. */
#include "element.h"
#include "scalar.h"
#include "ball_generated.h"

#define MAX_ITERATIONS 200
#define LONGEST_TURN 0.2 /* rad */

static void evaluate(const BallConstants *c, double X1, double X2, double Y1, double Y2,
                     Ball_scalar *e) {
    ball_scalar(c, X1, X2, Y1, Y2, e);
}

/* The derivative of the residual along n, for a move of the ball along u. */
static double slope(const Ball_scalar *e, const double n[2], const double u[2]) {
    return n[0] * ((e->dR1[0] - e->dR1[2]) * u[0] + (e->dR1[1] - e->dR1[3]) * u[1])
           + n[1] * ((e->dR2[0] - e->dR2[2]) * u[0] + (e->dR2[1] - e->dR2[3]) * u[1]);
}

static double approach_under(double load, double hertz) {
    const double root = cbrt(load / hertz);
    return root * root;
}

/* Moves the ball along the normal n until it is balanced that way. Returns the outer approach. */
static double balance_along(const BallConstants *c, double A1, double A2, const double n[2],
                            double approach, Ball_scalar *e) {
    double low = 0, high = INFINITY;
    for (int i = 0; i < MAX_ITERATIONS; i++) {
        const double length = c->outer_offset + approach, X1 = length * n[0], X2 = length * n[1];
        evaluate(c, X1, X2, A1 - X1, A2 - X2, e);
        const double excess = e->R1 * n[0] + e->R2 * n[1];
        *(excess > 0 ? &low : &high) = approach;
        double next = approach - excess / slope(e, n, n);
        const double resolution = 1e-11 * approach + 1e-15 * length;
        if (fabs(next - approach) <= resolution) return next;
        if (high - low <= resolution) return approach;
        if (!(next > low && next < high)) next = isinf(high) ? 2 * approach : (low + high) / 2;
        approach = next;
    }
    return NAN;
}

int ball_search(const BallConstants *c, double A1, double A2, double X[2], double *orbit) {
    Ball_scalar e;
    const double outward = RAMP(A2), distance = hypot(A1, outward);
    const double squeeze = distance - c->inner_offset - c->outer_offset;
    const double outer_share = 1 / (1 + approach_under(c->outer_hertz, c->inner_hertz));

    if (c->centrifugal == 0 && squeeze > 0) { /* at rest both contacts lie on one line */
        const double length = c->outer_offset + outer_share * squeeze;
        X[0] = length * A1 / distance;
        X[1] = length * outward / distance;
        evaluate(c, X[0], X[1], A1 - X[0], A2 - X[1], &e);
        *orbit = e.orbit;
        return 1;
    }

    /* Off the inner race the ball runs in the bottom of the outer groove (2.19), at the orbital
     * speed that it would have at first touch: this keeps the outer load continuous. */
    const double Y1 = fmax(-c->inner_offset, fmin(A1, c->inner_offset));
    const double Y2 = sqrt(c->inner_offset * c->inner_offset - Y1 * Y1);
    evaluate(c, 0, c->outer_offset * (1 + 1e-3), Y1, Y2, &e);
    const double free_approach = approach_under(e.Fc, c->outer_hertz);
    X[0] = 0;
    X[1] = c->outer_offset + free_approach;
    *orbit = e.orbit;
    if (c->centrifugal == 0 || hypot(A1, RAMP(A2 - X[1])) <= c->inner_offset) return 0;

    double angle = squeeze > 0 ? atan2(A1, outward) : 0, low = -PI / 2, high = PI / 2;
    double approach = free_approach + outer_share * RAMP(squeeze), last_turn = 2 * LONGEST_TURN;
    for (int i = 0; i < MAX_ITERATIONS; i++) {
        const double n[2] = {sin(angle), cos(angle)}, t[2] = {n[1], -n[0]};
        approach = balance_along(c, A1, A2, n, approach, &e);
        if (!(approach > 0)) return -1;
        const double length = c->outer_offset + approach, excess = e.R1 * t[0] + e.R2 * t[1];
        *(excess > 0 ? &low : &high) = angle;
        const double follow = -slope(&e, n, t) / slope(&e, n, n);
        double turn = -excess / (length * (slope(&e, t, t) + follow * slope(&e, t, n)));
        if (fabs(turn) < 1e-11 || high - low < 1e-14) {
            X[0] = length * n[0];
            X[1] = length * n[1];
            return hypot(e.R1, e.R2) < 1e-3 * (e.Qo + e.Fc) ? 1 : -1; /* a bracket can close on a jump */
        }
        const int crawling = i > 8 && fabs(turn) > 0.7 * fabs(last_turn);
        if (!(angle + turn > low && angle + turn < high) || crawling)
            turn = (low + high) / 2 - angle;
        last_turn = fmax(-LONGEST_TURN, fmin(turn, LONGEST_TURN));
        angle += last_turn;
    }
    return -1;
}
