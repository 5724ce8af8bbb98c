#include "milling.h"

#include <math.h>
#include <stdlib.h>

#define TURN 6.283185307179586

typedef struct {
    double angle, cosine, sine; /* at time zero */
    double runout;              /* its radius minus that of the edge before it */
} Edge;

struct Milling {
    Cut cut;
    int teeth, slices, length;
    long long count;
    double step, turn, delay; /* the angle of a step; a tooth's pass, in steps */
    double velocity[2];
    Edge *edges;
    double *path;   /* ring of the tip's past positions */
    double *missed; /* ring of how far each edge passed above the surface, as a negative chip */
};

Milling *milling_new(const Cut *cut, double speed, double step, const double rest[2]) {
    const double delay = TURN / (cut->teeth * speed * step), edges = cut->teeth * cut->slices;
    if (!(delay >= 4 && edges >= 1 && delay * edges < 1e8)) return NULL;
    const size_t length = (size_t)delay + 4, count = (size_t)edges;
    Milling *m = calloc(1, sizeof *m + count * sizeof(Edge) + length * (2 + count) * sizeof(double));
    if (!m) return NULL;
    *m = (Milling){.cut = *cut, .teeth = (int)cut->teeth, .slices = (int)cut->slices,
                   .length = (int)length, .step = step, .turn = speed * step, .delay = delay};
    m->edges = (Edge *)(m + 1);
    m->path = (double *)(m->edges + count);
    m->missed = m->path + 2 * length;
    for (size_t i = 0; i < 2 * length; i++) m->path[i] = rest[i % 2];
    const double pitch = TURN / m->teeth;
    for (size_t e = 0; e < count; e++) {
        const double angle = pitch * (int)(e / m->slices) - cut->lag * (e % m->slices + 0.5) / m->slices;
        const double off_centre = angle - cut->runout_angle;
        m->edges[e] = (Edge){angle - TURN * floor(angle / TURN), cos(angle), sin(angle),
                             cut->runout * (cos(off_centre) - cos(off_centre + pitch))};
    }
    return m;
}

void milling_free(Milling *m) { free(m); }

static size_t slot(const Milling *m, long long index) { return (size_t)((index + 2 * m->length) % m->length); }

void milling_force(Milling *m, const double tip[2], const double velocity[2], double force[2]) {
    const Cut *c = &m->cut;
    const int edges = m->teeth * m->slices;
    for (int k = 0; k < 2; k++) m->path[2 * slot(m, m->count) + k] = tip[k];
    const long long next = ++m->count, before = next - (long long)m->delay - 1;
    const double u = 1 - (m->delay - floor(m->delay)); /* one pass ago is at `before` + u */
    const double weights[4] = {-u * (u - 1) * (u - 2) / 6, (u + 1) * (u - 1) * (u - 2) / 2,
                               -(u + 1) * u * (u - 2) / 2, (u + 1) * u * (u - 1) / 6};
    double advance[2] = {c->feed, 0};
    for (int k = 0; k < 2; k++) {
        advance[k] += tip[k] + m->step * (1.5 * velocity[k] - 0.5 * m->velocity[k]);
        for (int i = 0; i < 4; i++) advance[k] -= weights[i] * m->path[2 * slot(m, before - 1 + i) + k];
        m->velocity[k] = velocity[k];
        force[k] = 0;
    }

    const double rotation = fmod(m->turn * (double)next, TURN), cosine = cos(rotation), sine = sin(rotation);
    const double width = c->depth / m->slices;
    /* An edge stands for the arc that it sweeps in a step, or that its slice spans on the helix. */
    const double reach = fmax(m->turn, fabs(c->lag) / m->slices) / 2;
    const double *older = m->missed + slot(m, before) * edges, *newer = m->missed + slot(m, before + 1) * edges;
    double *missed = m->missed + slot(m, next) * edges;
    for (int e = 0; e < edges; e++) {
        const Edge *edge = m->edges + e;
        double angle = edge->angle + rotation;
        while (angle > 0.75 * TURN) angle -= TURN;
        const double first = angle - reach > c->entry ? angle - reach : c->entry;
        const double last = angle + reach < c->exit ? angle + reach : c->exit;
        missed[e] = 0;
        if (last <= first) continue;
        const double cos_now = cosine * edge->cosine - sine * edge->sine;
        const double sin_now = sine * edge->cosine + cosine * edge->sine;
        const int ahead = (e + m->slices) % edges;
        const double chip = advance[0] * sin_now - advance[1] * cos_now + edge->runout
                            + (1 - u) * older[ahead] + u * newer[ahead];
        if (chip <= 0) {
            missed[e] = chip;
            continue;
        }
        const double engaged = width * (last - first) / (2 * reach);
        const double tangential = engaged * (c->tangential * chip + c->tangential_edge);
        const double radial = engaged * (c->radial * chip + c->radial_edge);
        force[0] -= tangential * cos_now + radial * sin_now;
        force[1] -= tangential * sin_now - radial * cos_now;
    }
}
