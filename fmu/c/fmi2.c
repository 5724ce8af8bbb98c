/* FMI 2.0 for co-simulation, on top of model.h. */
#include <stdlib.h>
#include <string.h>

#include "fmi2Functions.h"
#include "model.h"

typedef struct {
    Model *model;
    fmi2CallbackLogger logger;
    fmi2ComponentEnvironment environment;
    char name[];
} Instance;

/* The message is a printf format in which # marks a variable, so both signs are doubled. */
static void log_error(fmi2CallbackLogger logger, fmi2ComponentEnvironment environment, const char *name,
                      const char *message) {
    char escaped[2 * MESSAGE_SIZE], *end = escaped;
    for (; *message; *end++ = *message++)
        if (*message == '%' || *message == '#') *end++ = *message;
    *end = 0;
    if (logger) logger(environment, name, fmi2Error, "logStatusError", escaped);
}

static fmi2Status answer(const Instance *instance, int failed) {
    if (!failed) return fmi2OK;
    log_error(instance->logger, instance->environment, instance->name, instance->model->reason);
    return fmi2Error;
}

#define MODEL (((Instance *)c)->model)
#define ANSWER(call) return c ? answer(c, call) : fmi2Error
#define NO_SUCH(what) ANSWER(count ? model_fail(MODEL, "this FMU has no " what) : 0)

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }

const char *fmi2GetVersion(void) { return fmi2Version; }

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String location,
                              const fmi2CallbackFunctions *functions, fmi2Boolean visible, fmi2Boolean logging) {
    const fmi2CallbackLogger logger = functions ? functions->logger : NULL;
    const fmi2ComponentEnvironment environment = functions ? functions->componentEnvironment : NULL;
    char reason[MESSAGE_SIZE] = "this FMU is for co-simulation only";
    if (!name) name = "";
    Instance *instance = malloc(sizeof *instance + strlen(name) + 1);
    if (!instance || type != fmi2CoSimulation || !(instance->model = model_open(location, 1, guid, reason))) {
        log_error(logger, environment, name, instance ? reason : "memory is short");
        free(instance);
        return NULL;
    }
    instance->logger = logger;
    instance->environment = environment;
    strcpy(instance->name, name);
    return instance;
}

void fmi2FreeInstance(fmi2Component c) {
    if (c) model_free(MODEL);
    free(c);
}

/* Errors are always logged, and nothing else is. */
fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t count, const fmi2String categories[]) {
    ANSWER(0);
}

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance, fmi2Real start,
                               fmi2Boolean has_stop, fmi2Real stop) {
    ANSWER(model_set_start_time(MODEL, start));
}

fmi2Status fmi2EnterInitializationMode(fmi2Component c) { ANSWER(model_enter_initialisation(MODEL)); }

fmi2Status fmi2ExitInitializationMode(fmi2Component c) { ANSWER(model_exit_initialisation(MODEL)); }

fmi2Status fmi2Terminate(fmi2Component c) { ANSWER(model_terminate(MODEL)); }

fmi2Status fmi2Reset(fmi2Component c) { ANSWER(model_reset(MODEL)); }

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real step, fmi2Boolean no_rollback) {
    ANSWER(model_step(MODEL, time, step));
}

fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference slots[], size_t count, fmi2Real values[]) {
    ANSWER(model_get(MODEL, slots, count, values, 0));
}

fmi2Status fmi2SetReal(fmi2Component c, const fmi2ValueReference slots[], size_t count, const fmi2Real values[]) {
    ANSWER(model_set(MODEL, slots, count, values, 0));
}

fmi2Status fmi2GetInteger(fmi2Component c, const fmi2ValueReference slots[], size_t count, fmi2Integer values[]) {
    ANSWER(model_get_integers(MODEL, slots, count, values));
}

fmi2Status fmi2SetInteger(fmi2Component c, const fmi2ValueReference slots[], size_t count,
                          const fmi2Integer values[]) {
    ANSWER(model_set_integers(MODEL, slots, count, values));
}

fmi2Status fmi2GetDirectionalDerivative(fmi2Component c, const fmi2ValueReference unknowns[], size_t unknown_count,
                                        const fmi2ValueReference knowns[], size_t known_count,
                                        const fmi2Real seed[], fmi2Real result[]) {
    ANSWER(model_derivative(MODEL, unknowns, unknown_count, knowns, known_count, seed, result));
}

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) { ANSWER(snapshot_take(MODEL, state)); }

fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) { ANSWER(snapshot_restore(MODEL, state)); }

fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) {
    if (state) {
        free(*state);
        *state = NULL;
    }
    return fmi2OK;
}

fmi2Status fmi2SerializedFMUstateSize(fmi2Component c, fmi2FMUstate state, size_t *size) {
    ANSWER(snapshot_size(MODEL, state, size));
}

fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate state, fmi2Byte bytes[], size_t size) {
    ANSWER(snapshot_write(MODEL, state, bytes, size));
}

fmi2Status fmi2DeSerializeFMUstate(fmi2Component c, const fmi2Byte bytes[], size_t size, fmi2FMUstate *state) {
    ANSWER(snapshot_read(MODEL, bytes, size, state));
}

fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Real *value) {
    if (!c || !value || kind != fmi2LastSuccessfulTime) return fmi2Discard;
    *value = MODEL->values[GLOBAL_TIME];
    return fmi2OK;
}

fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Boolean *value) {
    if (!c || !value || kind != fmi2Terminated) return fmi2Discard;
    *value = fmi2False;
    return fmi2OK;
}

/* What the standard wants exported, though the model description offers none of it. */

fmi2Status fmi2GetStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Status *value) { return fmi2Discard; }

fmi2Status fmi2GetIntegerStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Integer *value) { return fmi2Discard; }

fmi2Status fmi2GetStringStatus(fmi2Component c, const fmi2StatusKind kind, fmi2String *value) { return fmi2Discard; }

fmi2Status fmi2CancelStep(fmi2Component c) { ANSWER(model_fail(MODEL, "no step of this FMU is ever pending")); }

fmi2Status fmi2GetBoolean(fmi2Component c, const fmi2ValueReference slots[], size_t count, fmi2Boolean values[]) {
    NO_SUCH("Boolean variable");
}

fmi2Status fmi2SetBoolean(fmi2Component c, const fmi2ValueReference slots[], size_t count,
                          const fmi2Boolean values[]) {
    NO_SUCH("Boolean variable");
}

fmi2Status fmi2GetString(fmi2Component c, const fmi2ValueReference slots[], size_t count, fmi2String values[]) {
    NO_SUCH("String variable");
}

fmi2Status fmi2SetString(fmi2Component c, const fmi2ValueReference slots[], size_t count, const fmi2String values[]) {
    NO_SUCH("String variable");
}

fmi2Status fmi2SetRealInputDerivatives(fmi2Component c, const fmi2ValueReference slots[], size_t count,
                                       const fmi2Integer orders[], const fmi2Real values[]) {
    NO_SUCH("input derivatives");
}

fmi2Status fmi2GetRealOutputDerivatives(fmi2Component c, const fmi2ValueReference slots[], size_t count,
                                        const fmi2Integer orders[], fmi2Real values[]) {
    NO_SUCH("output derivatives");
}
