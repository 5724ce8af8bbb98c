/* The choice of instruction set, made at run time. */
#include <stdlib.h>
#include <string.h>

#include "element.h"

#ifdef HAS_AVX2_PATH
#include <cpuid.h>

int cpu_has_vectors(void) {
    const char *wanted = getenv("SPINDLESIM_KERNEL");
    if (wanted && strcmp(wanted, "portable") == 0) return 0;
    unsigned a, b, c, d;
    const unsigned needed = bit_OSXSAVE | bit_AVX | bit_FMA;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & needed) != needed) return 0;
    __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & 6) != 6) return 0; /* the system does not save the wide registers */
    return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & bit_AVX2);
}
#else
int cpu_has_vectors(void) { return 0; }
#endif
