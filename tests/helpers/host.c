/* A host without Python: host LIBRARY RESOURCE_URI GUID SPEED DY FY, the last three being value
 * references. It prints the force under a vibration that lifts balls off, as `triangle` in hosting.py. */
#include <stdio.h>
#include <stdlib.h>

#include "fmi2FunctionTypes.h"

#ifdef _WIN32
#include <windows.h>
#define dlopen(path, flags) LoadLibraryA(path)
#define dlsym GetProcAddress
#else
#include <dlfcn.h>
#endif

#define CALL(name) ((name##TYPE *)(void (*)(void))dlsym(library, #name))

static void logger(void *environment, const char *name, fmi2Status status, const char *kind, const char *text, ...) {
    fprintf(stderr, "%s\n", text);
}

int main(int count, char **words) {
    void *library = count == 7 ? dlopen(words[1], RTLD_NOW) : NULL;
    if (!library) return 1;
    const fmi2CallbackFunctions callbacks = {logger, calloc, free};
    const unsigned slots[] = {atoi(words[4]), atoi(words[5]), atoi(words[6])};
    double values[] = {2500, 0, 0};
    void *c = CALL(fmi2Instantiate)("it", fmi2CoSimulation, words[3], words[2], &callbacks, 0, 1);
    if (!c || CALL(fmi2SetReal)(c, slots, 1, values) || CALL(fmi2EnterInitializationMode)(c)
        || CALL(fmi2ExitInitializationMode)(c))
        return 2;
    for (int k = 0; k < 200; k++) {
        values[1] = 1e-6 * abs(k % 120 - 60);
        if (CALL(fmi2SetReal)(c, slots, 2, values) || CALL(fmi2DoStep)(c, k * 2e-5, 2e-5, 1)
            || CALL(fmi2GetReal)(c, slots + 2, 1, values + 2))
            return 3;
        printf("%.17g\n", values[2]);
    }
    CALL(fmi2FreeInstance)(c);
    return fflush(stdout);
}
