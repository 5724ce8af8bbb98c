/* From the bytes of a resource (fmu/resource.py) to a model. Nothing in them is trusted. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "model.h"

uint64_t checksum(const void *words, size_t count) {
    uint64_t sum = 0, word;
    for (size_t i = 0; i < count; i++) {
        memcpy(&word, (const char *)words + 8 * i, 8);
        sum += word * (2 * i + 1);
    }
    return sum;
}

const char *slot_name(const Model *m, int slot) {
    const char *name = m->names;
    while (slot-- > 0) name += strlen(name) + 1;
    return name;
}

static const char *read_layout(Model *m, size_t words) {
    const double *header = m->resource;
    if (header[HEADER_MAGIC] != RESOURCE_MAGIC) return "it is not of this binary's version";
    for (int k = HEADER_PART; k < HEADER_COUNT; k++) {
        const double most = k == HEADER_PART ? PART_COUNT - 1 : k <= HEADER_SLIDERS ? MAX_PARTS : (double)words;
        if (!(header[k] >= 0 && header[k] <= most && header[k] == floor(header[k]))) return "a count is wrong";
    }
    m->part = (int)header[HEADER_PART];
    m->bearings = (int)header[HEADER_BEARINGS];
    m->probes = (int)header[HEADER_PROBES];
    m->sliders = (int)header[HEADER_SLIDERS];
    m->slots = GLOBAL_COUNT + SLOT_COUNT * m->bearings + PROBE_COUNT * m->probes + m->sliders;
    const size_t rotor = (size_t)header[HEADER_ROTOR_WORDS], text = 8 * (size_t)header[HEADER_NAME_WORDS];
    const size_t numbers = HEADER_COUNT + 2 * (size_t)m->slots + rotor;
    if (numbers + text / 8 + 1 != words) return "its size is wrong";
    for (size_t i = 0; i < numbers; i++)
        if (!isfinite(m->resource[i])) return "a number is not finite";
    m->start = m->resource + HEADER_COUNT;
    m->roles = m->start + m->slots;
    m->names = (const char *)(m->resource + numbers);
    int names = 0;
    for (size_t i = 0; i < text; i++) names += m->names[i] == 0;
    if (names < m->slots) return "a name is missing";
    if (m->part == PART_BEARINGS) return NULL;
    const Rotor *r = m->rotor = rotor_new(m->roles + m->slots, rotor, m->use_vectors);
    const int fits = r && r->bearings == m->bearings && r->probes.rows == 3 * m->probes
                     && r->slider_count == m->sliders;
    return fits ? NULL : "its rotor is wrong";
}

static const char *allocate(Model *m) {
    const size_t seats = 5 * (size_t)m->bearings, loads = 3 * (size_t)m->probes;
    m->state_count = sizeof(Status) / 8 + m->slots + HISTORY * (seats + 1) + loads;
    if (!(m->status = calloc(m->state_count + 7 * seats + 2 * loads, 8))) return "memory is short";
    m->values = (double *)(m->status + 1);
    m->sent = m->values + m->slots;
    m->sent_at = m->sent + HISTORY * seats;
    m->last_load = m->sent_at + HISTORY;
    m->stiffness = m->last_load + loads;
    m->force = m->stiffness + 5 * seats;
    m->place = m->force + seats;
    m->load = m->place + seats;
    m->load_end = m->load + loads;
    return NULL;
}

Model *model_new(const void *resource, size_t size, int use_vectors, char *reason) {
    const size_t words = size / 8;
    const char *problem = NULL;
    Model *m = calloc(1, sizeof *m);
    if (size % 8 || words <= HEADER_COUNT) problem = "its size is wrong";
    else if (!m || !(m->resource = malloc(size))) problem = "memory is short";
    else {
        m->use_vectors = use_vectors;
        memcpy(m->resource, resource, size);
        memcpy(&m->checksum, m->resource + words - 1, 8);
        if (m->checksum != checksum(m->resource, words - 1)) problem = "it is damaged";
        else if (!(problem = read_layout(m, words))) problem = allocate(m);
    }
    if (!problem) {
        model_reset(m);
        return m;
    }
    snprintf(reason, MESSAGE_SIZE, "cannot read " RESOURCE_NAME ": %s; export the FMU again", problem);
    model_free(m);
    return NULL;
}

void model_free(Model *m) {
    if (!m) return;
    for (int k = 0; k < m->bearings; k++) bearing_free(m->kernels[k]);
    rotor_free(m->rotor);
    free(m->status);
    free(m->resource);
    free(m);
}
