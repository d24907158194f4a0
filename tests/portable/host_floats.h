// The floating-point settings that an engine may run with, set and read without the library's help.
#ifndef HD_TESTS_PORTABLE_HOST_FLOATS_H
#define HD_TESTS_PORTABLE_HOST_FLOATS_H

#include <fenv.h>
#include <stdint.h>

#if defined(__x86_64__) || defined(__i386__) || defined(_M_X64)
#include <xmmintrin.h>
#define HOST_HAS_MXCSR
#endif

// A host's settings are any sum of these, below HOST_SETTINGS.
enum {
    HOST_ROUNDING = 3, // to nearest, up, down or toward zero
    HOST_FLUSHES = 4,  // subnormal numbers become zero
    HOST_TRAPS = 8,    // on every exception, even an inexact result
    HOST_SETTINGS = 16
};

// Also clears the exception flags. Zero gives the defaults.
static inline void host_floats_set(int settings) {
    static const int roundings[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    (void)fesetround(roundings[settings & HOST_ROUNDING]);
    (void)feclearexcept(FE_ALL_EXCEPT);
#ifdef HOST_HAS_MXCSR
    _mm_setcsr((_mm_getcsr() & 0x6000U) | (settings & HOST_FLUSHES ? 0x8040U : 0) |
               (settings & HOST_TRAPS ? 0 : 0x1F80U));
#ifdef __GNUC__
    uint16_t x87;
    __asm__ volatile("fnclex\n\tfnstcw %0" : "=m"(x87));
    x87 = (uint16_t)((x87 & ~0x3F) | (settings & HOST_TRAPS ? 0 : 0x3F));
    __asm__ volatile("fldcw %0" : : "m"(x87));
#endif
#elif defined(__aarch64__)
    uint64_t fpcr;
    __asm__ volatile("mrs %0, fpcr" : "=r"(fpcr));
    fpcr = (fpcr & 0xC00000U) | (settings & HOST_FLUSHES ? 1U << 24 : 0) |
           (settings & HOST_TRAPS ? 0x9F00U : 0);
    __asm__ volatile("msr fpcr, %0" : : "r"(fpcr));
#endif
}

// All the settings and flags, to compare with an earlier reading.
static inline uint64_t host_floats_read(void) {
    uint64_t settings;
#ifdef HOST_HAS_MXCSR
    settings = _mm_getcsr();
#ifdef __GNUC__
    uint16_t x87;
    __asm__ volatile("fnstcw %0" : "=m"(x87));
    settings |= (uint64_t)x87 << 16;
#endif
#elif defined(__aarch64__)
    __asm__ volatile("mrs %0, fpcr" : "=r"(settings));
#else
    settings = (uint64_t)fegetround();
#endif
    return settings << 16 | (uint64_t)fetestexcept(FE_ALL_EXCEPT);
}

#endif
