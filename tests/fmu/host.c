/* A host without Python, for wine: host LIBRARY RESOURCE_URI GUID SPEED DY FY, the last three being
 * value references. It prints the force under a vibration that lifts balls off. */
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

#include "fmi2FunctionTypes.h"

#define CALL(name) ((name##TYPE *)(void (*)(void))GetProcAddress(library, #name))

int main(int count, char **words) {
    const HMODULE library = count == 7 ? LoadLibraryA(words[1]) : NULL;
    const fmi2CallbackFunctions callbacks = {0};
    void *c = library ? CALL(fmi2Instantiate)("it", fmi2CoSimulation, words[3], words[2], &callbacks, 0, 0) : NULL;
    const unsigned slots[] = {atoi(words[4]), atoi(words[5]), atoi(words[6])};
    const double speed = 2500;
    if (!c || CALL(fmi2SetReal)(c, slots, 1, &speed) || CALL(fmi2EnterInitializationMode)(c)
        || CALL(fmi2ExitInitializationMode)(c))
        return 1;
    for (int k = 0; k < 200; k++) {
        double values[] = {speed, 1e-6 * abs(k % 120 - 60), 0};
        if (CALL(fmi2SetReal)(c, slots, 2, values) || CALL(fmi2DoStep)(c, k * 2e-5, 2e-5, 1)
            || CALL(fmi2GetReal)(c, slots + 2, 1, values + 2))
            return 2;
        printf("%.17g\n", values[2]);
    }
    return 0;
}
