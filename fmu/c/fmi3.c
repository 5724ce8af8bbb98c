/* FMI 3.0 for co-simulation, on top of model.h. */
#include <stdlib.h>

#include "fmi3Functions.h"
#include "model.h"

typedef struct {
    Model *model;
    fmi3LogMessageCallback logger;
    fmi3InstanceEnvironment environment;
} Instance;

typedef const fmi3ValueReference *Slots;

static fmi3Instance refuse(fmi3LogMessageCallback logger, fmi3InstanceEnvironment environment, const char *why) {
    if (logger) logger(environment, fmi3Error, "logStatusError", why);
    return NULL;
}

static fmi3Status answer(const Instance *instance, int failed) {
    if (failed) refuse(instance->logger, instance->environment, instance->model->reason);
    return failed ? fmi3Error : fmi3OK;
}

static int miscounted(Model *m, size_t variables, size_t values) {
    if (variables == values) return 0;
    return model_fail(m, "%lu values were given; expected %lu", (unsigned long)values, (unsigned long)variables);
}

#define MODEL (((Instance *)c)->model)
#define ANSWER(call) return c ? answer(c, call) : fmi3Error

const char *fmi3GetVersion(void) { return fmi3Version; }

fmi3Instance fmi3InstantiateCoSimulation(fmi3String name, fmi3String token, fmi3String path, fmi3Boolean visible,
                                         fmi3Boolean logging, fmi3Boolean event_mode, fmi3Boolean early_return,
                                         Slots intermediate, size_t count, fmi3InstanceEnvironment environment,
                                         fmi3LogMessageCallback logger, fmi3IntermediateUpdateCallback update) {
    char reason[MESSAGE_SIZE] = "memory is short";
    if (event_mode) return refuse(logger, environment, "this FMU has no event mode");
    Instance *instance = malloc(sizeof *instance);
    if (instance) *instance = (Instance){model_open(path, 0, token, reason), logger, environment};
    if (instance && instance->model) return instance;
    free(instance);
    return refuse(logger, environment, reason);
}

void fmi3FreeInstance(fmi3Instance c) {
    if (c) model_free(MODEL);
    free(c);
}

/* Errors are always logged, and nothing else is. */
fmi3Status fmi3SetDebugLogging(fmi3Instance c, fmi3Boolean on, size_t count, const fmi3String categories[]) {
    ANSWER(0);
}

fmi3Status fmi3EnterInitializationMode(fmi3Instance c, fmi3Boolean has_tolerance, fmi3Float64 tolerance,
                                       fmi3Float64 start, fmi3Boolean has_stop, fmi3Float64 stop) {
    ANSWER(model_set_start_time(MODEL, start) || model_enter_initialisation(MODEL));
}

fmi3Status fmi3ExitInitializationMode(fmi3Instance c) { ANSWER(model_exit_initialisation(MODEL)); }

fmi3Status fmi3Terminate(fmi3Instance c) { ANSWER(model_terminate(MODEL)); }

fmi3Status fmi3Reset(fmi3Instance c) { ANSWER(model_reset(MODEL)); }

fmi3Status fmi3DoStep(fmi3Instance c, fmi3Float64 time, fmi3Float64 step, fmi3Boolean no_rollback,
                      fmi3Boolean *event, fmi3Boolean *terminate, fmi3Boolean *early, fmi3Float64 *reached) {
    if (!c) return fmi3Error;
    const int failed = model_step(MODEL, time, step);
    if (event) *event = fmi3False;
    if (terminate) *terminate = fmi3False;
    if (early) *early = fmi3False;
    if (reached) *reached = failed ? time : time + step;
    return answer(c, failed);
}

fmi3Status fmi3GetFloat64(fmi3Instance c, Slots slots, size_t count, fmi3Float64 values[], size_t size) {
    ANSWER(miscounted(MODEL, count, size) || model_get(MODEL, slots, count, values, 0));
}

fmi3Status fmi3SetFloat64(fmi3Instance c, Slots slots, size_t count, const fmi3Float64 values[], size_t size) {
    ANSWER(miscounted(MODEL, count, size) || model_set(MODEL, slots, count, values, 0));
}

fmi3Status fmi3GetInt32(fmi3Instance c, Slots slots, size_t count, fmi3Int32 values[], size_t size) {
    ANSWER(miscounted(MODEL, count, size) || model_get_integers(MODEL, slots, count, values));
}

fmi3Status fmi3SetInt32(fmi3Instance c, Slots slots, size_t count, const fmi3Int32 values[], size_t size) {
    ANSWER(miscounted(MODEL, count, size) || model_set_integers(MODEL, slots, count, values));
}

fmi3Status fmi3GetDirectionalDerivative(fmi3Instance c, Slots unknowns, size_t unknown_count, Slots knowns,
                                        size_t known_count, const fmi3Float64 seed[], size_t seed_count,
                                        fmi3Float64 result[], size_t result_count) {
    ANSWER(miscounted(MODEL, known_count, seed_count) || miscounted(MODEL, unknown_count, result_count)
           || model_derivative(MODEL, unknowns, unknown_count, knowns, known_count, seed, result));
}

fmi3Status fmi3GetFMUState(fmi3Instance c, fmi3FMUState *state) { ANSWER(snapshot_take(MODEL, state)); }

fmi3Status fmi3SetFMUState(fmi3Instance c, fmi3FMUState state) { ANSWER(snapshot_restore(MODEL, state)); }

fmi3Status fmi3FreeFMUState(fmi3Instance c, fmi3FMUState *state) {
    if (state) {
        free(*state);
        *state = NULL;
    }
    return fmi3OK;
}

fmi3Status fmi3SerializedFMUStateSize(fmi3Instance c, fmi3FMUState state, size_t *size) {
    ANSWER(snapshot_size(MODEL, state, size));
}

fmi3Status fmi3SerializeFMUState(fmi3Instance c, fmi3FMUState state, fmi3Byte bytes[], size_t size) {
    ANSWER(snapshot_write(MODEL, state, bytes, size));
}

fmi3Status fmi3DeserializeFMUState(fmi3Instance c, const fmi3Byte bytes[], size_t size, fmi3FMUState *state) {
    ANSWER(snapshot_read(MODEL, bytes, size, state));
}

/* What the standard wants exported, though the model description offers none of it. */

fmi3Instance fmi3InstantiateModelExchange(fmi3String name, fmi3String token, fmi3String path, fmi3Boolean visible,
                                          fmi3Boolean logging, fmi3InstanceEnvironment environment,
                                          fmi3LogMessageCallback logger) {
    return refuse(logger, environment, "this FMU is for co-simulation only");
}

fmi3Instance fmi3InstantiateScheduledExecution(fmi3String name, fmi3String token, fmi3String path,
                                               fmi3Boolean visible, fmi3Boolean logging,
                                               fmi3InstanceEnvironment environment, fmi3LogMessageCallback logger,
                                               fmi3ClockUpdateCallback update, fmi3LockPreemptionCallback lock,
                                               fmi3UnlockPreemptionCallback unlock) {
    return refuse(logger, environment, "this FMU is for co-simulation only");
}

#define ABSENT(name, ...) \
    fmi3Status name(__VA_ARGS__) { ANSWER(model_fail(MODEL, "this FMU does not offer " #name)); }
#define NO_VARIABLES(name, ...) \
    fmi3Status name(fmi3Instance c, Slots slots, size_t count, __VA_ARGS__) { \
        ANSWER(count ? model_fail(MODEL, "this FMU has no variable for " #name) : 0); \
    }
#define NO_TYPE(T) \
    NO_VARIABLES(fmi3Get##T, fmi3##T values[], size_t size) \
    NO_VARIABLES(fmi3Set##T, const fmi3##T values[], size_t size)

NO_TYPE(Float32) NO_TYPE(Int8) NO_TYPE(UInt8) NO_TYPE(Int16) NO_TYPE(UInt16) NO_TYPE(UInt32)
NO_TYPE(Int64) NO_TYPE(UInt64) NO_TYPE(Boolean) NO_TYPE(String)
NO_VARIABLES(fmi3GetBinary, size_t sizes[], fmi3Binary values[], size_t size)
NO_VARIABLES(fmi3SetBinary, const size_t sizes[], const fmi3Binary values[], size_t size)
NO_VARIABLES(fmi3GetClock, fmi3Clock values[])
NO_VARIABLES(fmi3SetClock, const fmi3Clock values[])
NO_VARIABLES(fmi3GetIntervalDecimal, fmi3Float64 a[], fmi3IntervalQualifier b[])
NO_VARIABLES(fmi3GetIntervalFraction, fmi3UInt64 a[], fmi3UInt64 b[], fmi3IntervalQualifier d[])
NO_VARIABLES(fmi3GetShiftDecimal, fmi3Float64 a[])
NO_VARIABLES(fmi3GetShiftFraction, fmi3UInt64 a[], fmi3UInt64 b[])
NO_VARIABLES(fmi3SetIntervalDecimal, const fmi3Float64 a[])
NO_VARIABLES(fmi3SetIntervalFraction, const fmi3UInt64 a[], const fmi3UInt64 b[])
NO_VARIABLES(fmi3SetShiftDecimal, const fmi3Float64 a[])
NO_VARIABLES(fmi3SetShiftFraction, const fmi3UInt64 a[], const fmi3UInt64 b[])
NO_VARIABLES(fmi3GetOutputDerivatives, const fmi3Int32 orders[], fmi3Float64 values[], size_t size)
ABSENT(fmi3EnterEventMode, fmi3Instance c)
ABSENT(fmi3EnterStepMode, fmi3Instance c)
ABSENT(fmi3EnterConfigurationMode, fmi3Instance c)
ABSENT(fmi3ExitConfigurationMode, fmi3Instance c)
ABSENT(fmi3EnterContinuousTimeMode, fmi3Instance c)
ABSENT(fmi3EvaluateDiscreteStates, fmi3Instance c)
ABSENT(fmi3UpdateDiscreteStates, fmi3Instance c, fmi3Boolean *a, fmi3Boolean *b, fmi3Boolean *d, fmi3Boolean *e,
       fmi3Boolean *f, fmi3Float64 *g)
ABSENT(fmi3GetNumberOfVariableDependencies, fmi3Instance c, fmi3ValueReference slot, size_t *count)
ABSENT(fmi3GetVariableDependencies, fmi3Instance c, fmi3ValueReference slot, size_t a[], fmi3ValueReference b[],
       size_t d[], fmi3DependencyKind e[], size_t count)
ABSENT(fmi3GetAdjointDerivative, fmi3Instance c, Slots a, size_t b, Slots d, size_t e, const fmi3Float64 f[],
       size_t g, fmi3Float64 h[], size_t i)
ABSENT(fmi3CompletedIntegratorStep, fmi3Instance c, fmi3Boolean a, fmi3Boolean *b, fmi3Boolean *d)
ABSENT(fmi3SetTime, fmi3Instance c, fmi3Float64 time)
ABSENT(fmi3SetContinuousStates, fmi3Instance c, const fmi3Float64 values[], size_t count)
ABSENT(fmi3GetContinuousStates, fmi3Instance c, fmi3Float64 values[], size_t count)
ABSENT(fmi3GetContinuousStateDerivatives, fmi3Instance c, fmi3Float64 values[], size_t count)
ABSENT(fmi3GetEventIndicators, fmi3Instance c, fmi3Float64 values[], size_t count)
ABSENT(fmi3GetNominalsOfContinuousStates, fmi3Instance c, fmi3Float64 values[], size_t count)
ABSENT(fmi3GetNumberOfEventIndicators, fmi3Instance c, size_t *count)
ABSENT(fmi3GetNumberOfContinuousStates, fmi3Instance c, size_t *count)
ABSENT(fmi3ActivateModelPartition, fmi3Instance c, fmi3ValueReference clock, fmi3Float64 time)
