// Chooses a kernel at run time, so that one binary runs on any processor of its family.
#include "cull/frame.h"

#ifdef HD_KERNELS_X86
#ifdef _MSC_VER
#include <intrin.h>
#else
#include <cpuid.h>
#endif

enum {
    EAX,
    EBX,
    ECX,
    EDX
};

static uint32_t read_cpuid(uint32_t leaf, int which) {
#ifdef _MSC_VER
    int values[4];
    __cpuidex(values, (int)leaf, 0);
#else
    unsigned values[4];
    __cpuid_count(leaf, 0, values[EAX], values[EBX], values[ECX], values[EDX]);
#endif
    return (uint32_t)values[which];
}

// The registers that the operating system saves when it switches threads.
static uint32_t saved_registers(void) {
#ifdef _MSC_VER
    return (uint32_t)_xgetbv(0);
#else
    uint32_t low, high;
    __asm__("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
#endif
}

static bool has_all(uint32_t bits, uint32_t wanted) {
    return (bits & wanted) == wanted;
}

static bool has_avx2(void) {
    const uint32_t popcnt_osxsave_avx = 1U << 23 | 1U << 27 | 1U << 28, xmm_ymm = 0x6;
    const uint32_t bmi1_avx2_bmi2 = 1U << 3 | 1U << 5 | 1U << 8;
    return read_cpuid(0, EAX) >= 7 && has_all(read_cpuid(1, ECX), popcnt_osxsave_avx) &&
           has_all(saved_registers(), xmm_ymm) && has_all(read_cpuid(7, EBX), bmi1_avx2_bmi2);
}
#endif

const hd_kernel *hd_kernel_for(hd_simd simd) {
    bool best = simd == HD_SIMD_BEST;
#if defined(HD_KERNELS_X86)
    if ((best || simd == HD_SIMD_AVX2) && has_avx2()) return &hd_kernel_avx2;
    if (best || simd == HD_SIMD_SSE2) return &hd_kernel_sse2;
#elif defined(HD_KERNELS_NEON)
    if (best || simd == HD_SIMD_NEON) return &hd_kernel_neon;
#endif
#if defined(HD_KERNELS_SIMD128)
    // An engine without SIMD128 refuses the whole module, so plain C would only add to a download.
    return best || simd == HD_SIMD_SIMD128 ? &hd_kernel_simd128 : NULL;
#else
    return best || simd == HD_SIMD_SCALAR ? &hd_kernel_scalar : NULL;
#endif
}

bool hd_simd_available(hd_simd simd) {
    return hd_kernel_for(simd) != NULL;
}

const char *hd_simd_name(hd_simd simd) {
    static const char *const names[] = {"best", "scalar", "sse2", "avx2", "neon", "simd128"};
    return (unsigned)simd < sizeof names / sizeof *names ? names[simd] : NULL;
}
