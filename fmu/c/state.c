/* Saving and restoring a model. The bytes are the resource's checksum, the state, and their checksum. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model.h"

enum { COUNT, SAVE, RESTORE };

static size_t visit(int action, unsigned char *bytes, size_t at, void *block, size_t words) {
    if (action == SAVE) memcpy(bytes + at, block, 8 * words);
    if (action == RESTORE) memcpy(block, bytes + at, 8 * words);
    return at + 8 * words;
}

static size_t visit_own(Model *m, int action, unsigned char *bytes) {
    return visit(action, bytes, 8, m->status, m->state_count);
}

/* Stale kernels hold nothing worth keeping: the next use builds them anew. */
static size_t visit_built(Model *m, int action, unsigned char *bytes, size_t at) {
    if (m->status->stale) return at;
    for (int k = 0; k < m->bearings; k++) {
        size_t count;
        double *memory = bearing_memory(m->kernels[k], &count);
        at = visit(action, bytes, at, memory, count);
    }
    return m->rotor ? visit(action, bytes, at, m->rotor->now, m->rotor->state_count) : at;
}

size_t model_state_size(Model *m) { return visit_built(m, COUNT, NULL, visit_own(m, COUNT, NULL)) + 8; }

void model_save(Model *m, void *bytes) {
    memcpy(bytes, &m->checksum, 8);
    const size_t end = visit_built(m, SAVE, bytes, visit_own(m, SAVE, bytes));
    const uint64_t sum = checksum(bytes, end / 8);
    memcpy((char *)bytes + end, &sum, 8);
}

static int check(Model *m, const unsigned char *bytes, size_t size) {
    if (!bytes || size % 8 || size < 8 * (m->state_count + 2) || memcmp(bytes, &m->checksum, 8))
        return model_fail(m, "this state is not one of this FMU");
    const uint64_t sum = checksum(bytes, size / 8 - 1);
    Status status;
    memcpy(&status, bytes + 8, sizeof status);
    int sound = memcmp(bytes + size - 8, &sum, 8) == 0, known_mode = 0;
    for (int mode = INSTANTIATED; mode <= FAILED; mode *= 2) known_mode |= status.mode == mode;
    for (size_t i = 1; i <= m->state_count; i++) {
        double value;
        memcpy(&value, bytes + 8 * i, 8);
        sound &= isfinite(value) != 0;
    }
    if (!sound || !known_mode || (status.stale && (status.mode == STEPPING || !status.dirty)))
        return model_fail(m, "this state is damaged");
    return 0;
}

int model_restore(Model *m, const void *saved, size_t size) {
    unsigned char *bytes = (unsigned char *)saved;
    if (check(m, bytes, size)) return -1;
    int rebuild = m->status->stale != 0;
    for (int slot = 0; slot < m->slots; slot++)
        if (m->roles[slot] == ROLE_PARAMETER || m->roles[slot] == ROLE_INTEGER)
            rebuild |= memcmp(m->values + slot, bytes + 8 + sizeof(Status) + 8 * slot, 8) != 0;
    const size_t at = visit_own(m, RESTORE, bytes);
    if (rebuild && !m->status->stale) {
        m->status->stale = 1;
        if (set_build(m)) return -1;
        visit_own(m, RESTORE, bytes); /* building has moved the cages */
    }
    if (model_state_size(m) != size) return model_fail(m, "this state is damaged");
    visit_built(m, RESTORE, bytes, at);
    m->stiffness_known = 0;
    if (m->rotor) m->rotor->factored = 0;
    return 0;
}

static int resize(Model *m, void **snapshot, size_t size) {
    Snapshot *resized = snapshot ? realloc(*snapshot, sizeof(Snapshot) + size) : NULL;
    if (!resized) return model_fail(m, "there is no room for the state");
    resized->size = size;
    *snapshot = resized;
    return 0;
}

int snapshot_take(Model *m, void **snapshot) {
    if (resize(m, snapshot, model_state_size(m))) return -1;
    model_save(m, ((Snapshot *)*snapshot)->bytes);
    return 0;
}

int snapshot_restore(Model *m, const Snapshot *snapshot) {
    return model_restore(m, snapshot ? snapshot->bytes : NULL, snapshot ? snapshot->size : 0);
}

int snapshot_size(Model *m, const Snapshot *snapshot, size_t *size) {
    if (!snapshot || !size) return model_fail(m, "a null state was given");
    *size = snapshot->size;
    return 0;
}

int snapshot_write(Model *m, const Snapshot *snapshot, void *bytes, size_t size) {
    if (!snapshot || !bytes || size < snapshot->size) return model_fail(m, "the buffer is too small for the state");
    memcpy(bytes, snapshot->bytes, snapshot->size);
    return 0;
}

int snapshot_read(Model *m, const void *bytes, size_t size, void **snapshot) {
    if (snapshot) *snapshot = NULL; /* FMI 2 does not promise that it is set */
    if (check(m, bytes, size) || resize(m, snapshot, size)) return -1;
    memcpy(((Snapshot *)*snapshot)->bytes, bytes, size);
    return 0;
}
