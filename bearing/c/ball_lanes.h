/* The warm-started Newton solve of all balls, LANES at a time. balls.c includes it once per width. */
#include "ball_generated.h"

#define MEMORY(field) (b->memory + (field) * b->padded + j)
#define WORK(field) (b->work + (field) * b->padded + j)

/* Places the grooves (2.4), and moves each ball to where its slopes predict it. With their change
 * over the last move the guess is of second order, and one Newton step is usually enough. */
PLAIN void NAMED(predict)(Bearing *b, const BearingInput *in) {
    const double *d = in->displacement, radius = b->ball.inner_radius;
    const double cage_cos = cos(in->cage), cage_sin = sin(in->cage), radial = radial_offset(b, in);
    for (int j = 0; j < b->elements; j += LANES) {
        const real cosine = cage_cos * LOAD(b->cos0 + j) - cage_sin * LOAD(b->sin0 + j);
        const real sine = cage_sin * LOAD(b->cos0 + j) + cage_cos * LOAD(b->sin0 + j);
        real A1 = b->axial_offset + d[0] + radius * (d[3] * sine - d[4] * cosine);
        const real A2 = radial + d[1] * cosine + d[2] * sine;
        if (b->kind == KIND_ANGULAR_CONTACT) A1 = RAMP(A1); /* no shoulder on the other side */
        const real e1 = A1 - LOAD(MEMORY(LAST_A1)), e2 = A2 - LOAD(MEMORY(LAST_A2));
        const real m1 = LOAD(MEMORY(MOVE_1)), m2 = LOAD(MEMORY(MOVE_2));
        const real along = (e1 * m1 + e2 * m2) / (m1 * m1 + m2 * m2 + 1e-60);
        const real bend = 0.5 * (RAMP(along + 2.0) - RAMP(along - 2.0) - 2.0);
        real slope[4];
        for (int k = 0; k < 4; k++) {
            const real last = LOAD(MEMORY(SLOPE_11 + k));
            slope[k] = last + bend * (last - LOAD(MEMORY(OLDER_11 + k)));
            STORE(MEMORY(OLDER_11 + k), last);
        }
        STORE(MEMORY(LAST_X1), LOAD(MEMORY(LAST_X1)) + slope[0] * e1 + slope[1] * e2);
        STORE(MEMORY(LAST_X2), LOAD(MEMORY(LAST_X2)) + slope[2] * e1 + slope[3] * e2);
        STORE(MEMORY(MOVE_1), e1);
        STORE(MEMORY(MOVE_2), e2);
        STORE(MEMORY(LAST_A1), A1);
        STORE(MEMORY(LAST_A2), A2);
        STORE(WORK(BALL_COS), cosine);
        STORE(WORK(BALL_SIN), sine);
        STORE(WORK(BALL_PENDING), SPLAT(1.0));
    }
}

/* One Newton step. The loads are carried along it, so their error is the square of its size.
 * Returns how many of these balls still move, or do not touch both races. */
PLAIN double NAMED(newton)(Bearing *b, int j, double tolerance, int with_stiffness) {
    const real X1 = LOAD(MEMORY(LAST_X1)), X2 = LOAD(MEMORY(LAST_X2));
    NAMED(Ball) e;
    NAMED(ball)(&b->ball, X1, X2, LOAD(MEMORY(LAST_A1)) - X1, LOAD(MEMORY(LAST_A2)) - X2, &e);

    /* Y = A - X, so a derivative by X at fixed A is the difference of two columns. */
#define BY_X(d, k) (e.d[k] - e.d[k + 2])
    const real J11 = BY_X(dR1, 0), J12 = BY_X(dR1, 1), J21 = BY_X(dR2, 0), J22 = BY_X(dR2, 1);
    const real scale = 1.0 / (J11 * J22 - J12 * J21);
#define SOLVE_1(r1, r2) ((J12 * (r2) - J22 * (r1)) * scale)
#define SOLVE_2(r1, r2) ((J21 * (r1) - J11 * (r2)) * scale)
    const real x1 = SOLVE_1(e.R1, e.R2), x2 = SOLVE_2(e.R1, e.R2);
    const real S11 = SOLVE_1(e.dR1[2], e.dR2[2]), S21 = SOLVE_2(e.dR1[2], e.dR2[2]);
    const real S12 = SOLVE_1(e.dR1[3], e.dR2[3]), S22 = SOLVE_2(e.dR1[3], e.dR2[3]);
#define ALONG(d, u1, u2) (BY_X(d, 0) * (u1) + BY_X(d, 1) * (u2))
    const real inner = -(e.si * x1 + e.ci * x2), outer = e.so * x1 + e.co * x2;

    STORE(MEMORY(LAST_X1), X1 + x1);
    STORE(MEMORY(LAST_X2), X2 + x2);
    STORE(MEMORY(SLOPE_11), S11);
    STORE(MEMORY(SLOPE_12), S12);
    STORE(MEMORY(SLOPE_21), S21);
    STORE(MEMORY(SLOPE_22), S22);
    STORE(WORK(BALL_FA), e.Fa + ALONG(dFa, x1, x2));
    STORE(WORK(BALL_FR), e.Fr + ALONG(dFr, x1, x2));
    STORE(WORK(BALL_M), e.M + ALONG(dM, x1, x2));
    STORE(WORK(BALL_GAP_I), e.gap_i + inner);
    STORE(WORK(BALL_GAP_O), e.gap_o + outer);
    STORE(WORK(BALL_ORBIT), e.orbit);
    if (with_stiffness) { /* the implicit function theorem */
        STORE(WORK(K_A1), e.dFa[2] + ALONG(dFa, S11, S21));
        STORE(WORK(K_A2), e.dFa[3] + ALONG(dFa, S12, S22));
        STORE(WORK(K_R1), e.dFr[2] + ALONG(dFr, S11, S21));
        STORE(WORK(K_R2), e.dFr[3] + ALONG(dFr, S12, S22));
        STORE(WORK(K_M1), e.dM[2] + ALONG(dM, S11, S21));
        STORE(WORK(K_M2), e.dM[3] + ALONG(dM, S12, S22));
    }

    /* A step across the groove changes an approach by its square over the groove's offset.
     * Each comparison is false for NaN, which leaves the ball pending. */
    const double t2 = tolerance * tolerance;
    const real across = x1 * x1 + x2 * x2;
    const real settled = STEP(t2 * e.gap_i * e.gap_i - inner * inner)
                         * STEP(t2 * e.gap_o * e.gap_o - outer * outer)
                         * STEP(t2 * b->ball.inner_offset * e.gap_i - across)
                         * STEP(t2 * b->ball.outer_offset * e.gap_o - across) * STEP(X2);
    const real pending = 1.0 - settled;
    STORE(WORK(BALL_PENDING), pending);
    return SUM(pending);
#undef BY_X
#undef SOLVE_1
#undef SOLVE_2
#undef ALONG
}

/* Returns whether any ball is left pending. Passes go round the whole bearing, which lets the
 * processor overlap the long chains of neighbouring groups. */
PLAIN int NAMED(iterate)(Bearing *b, double tolerance, int with_stiffness) {
    double pending = 1;
    for (int pass = 0; pass < NEWTON_PASSES && pending > 0; pass++) {
        pending = 0;
        for (int j = 0; j < b->elements; j += LANES) {
            const real waiting = LOAD(WORK(BALL_PENDING));
            if (SUM(waiting) == 0) continue;
            if (pass > 0) { /* Newton cannot bring back a ball that has left a race */
                const real hopeful = waiting * STEP(LOAD(WORK(BALL_GAP_I)));
                if (SUM(hopeful) == 0) {
                    pending += 1;
                    continue;
                }
            }
            pending += NAMED(newton)(b, j, tolerance, with_stiffness);
        }
    }
    return pending > 0;
}

/* Sums the balls' loads (2.10). */
PLAIN void NAMED(gather)(const Bearing *b, BearingOutput *out) {
    real Fx = SPLAT(0.0), Fy = Fx, Fz = Fx, My = Fx, Mz = Fx;
    real gap_i = Fx, gap_o = Fx, touching = Fx, orbit = Fx, grip = Fx;
    for (int j = 0; j < b->elements; j += LANES) {
        const real weight = LOAD(b->weight + j);
        const real cosine = weight * LOAD(WORK(BALL_COS)), sine = weight * LOAD(WORK(BALL_SIN));
        Fx += weight * LOAD(WORK(BALL_FA));
        Fy += cosine * LOAD(WORK(BALL_FR));
        Fz += sine * LOAD(WORK(BALL_FR));
        My += sine * LOAD(WORK(BALL_M));
        Mz -= cosine * LOAD(WORK(BALL_M));
        gap_i = MAX(gap_i, LOAD(WORK(BALL_GAP_I)));
        gap_o = MAX(gap_o, LOAD(WORK(BALL_GAP_O)));
        touching += weight * STEP(LOAD(WORK(BALL_GAP_I)));
        const real drive = weight * (RAMP(LOAD(WORK(BALL_GAP_I))) + 1e-30); /* loaded balls lead the cage */
        orbit += drive * LOAD(WORK(BALL_ORBIT));
        grip += drive;
    }
    const double inner = LARGEST(gap_i), outer = LARGEST(gap_o);
    const double inner_root = sqrt(inner), outer_root = sqrt(outer);
    *out = (BearingOutput){
        .load = {SUM(Fx), SUM(Fy), SUM(Fz), SUM(My), SUM(Mz)},
        .peak_pressure = larger(b->inner_pressure * inner_root, b->outer_pressure * outer_root),
        .peak_load = larger(b->ball.inner_hertz * inner * inner_root,
                            b->ball.outer_hertz * outer * outer_root),
        .in_contact = SUM(touching),
        .cage_ratio = SUM(orbit) / SUM(grip),
    };
}

#undef MEMORY
#undef WORK
