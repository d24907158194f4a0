// Movers pay for this in every call, so it reads and writes no register that it need not.
#include "base/float_state.h"

// Link-time optimisation must not inline these either: the calls keep arithmetic between them.
#if defined(__clang__)
#define OPAQUE __attribute__((noinline))
#elif defined(__GNUC__)
#define OPAQUE __attribute__((noipa))
#elif defined(_MSC_VER)
#define OPAQUE __declspec(noinline)
#else
#define OPAQUE
#endif

#if defined(HD_FLOAT_STATE_X86) || defined(HD_FLOAT_STATE_MXCSR)

#include <xmmintrin.h>

enum {
    MXCSR_FLAGS = 0x3F,
    MXCSR_DEFAULT = 0x1F80, // all traps masked, round to nearest, subnormals kept
};

#ifdef HD_FLOAT_STATE_X86

// The library's own code uses SSE alone, but the C library's maths uses the x87 unit on Windows and
// in 32 bits, and glibc's printf() reads its rounding mode.
enum {
    X87_FLAGS = 0xFF,
    X87_DEFAULT = 0x37F, // all traps masked, round to nearest, full precision
};

#if defined(__i386__) || defined(_WIN32)
static const bool maths_uses_x87 = true;
#else
static const bool maths_uses_x87 = false;
#endif

// The control word, and above it the exception flags if they could change. They are slow to read.
static uint32_t read_x87(void) {
    uint16_t control, status = 0;
    __asm__ volatile("fnstcw %0" : "=m"(control));
    if (maths_uses_x87 || control != X87_DEFAULT) __asm__ volatile("fnstsw %0" : "=a"(status));
    return control | (uint32_t)(status & X87_FLAGS) << 16;
}

static void write_x87(uint32_t state) {
    struct {
        uint32_t control, status, rest[5];
    } environment;
    __asm__ volatile("fnstenv %0" : "=m"(environment));
    environment.control = (uint16_t)state;
    environment.status = (environment.status & ~(uint32_t)X87_FLAGS) | state >> 16;
    __asm__ volatile("fldenv %0" : : "m"(environment) : "memory");
}

#endif

OPAQUE hd_float_state hd_float_enter(void) {
    hd_float_state host = {{_mm_getcsr(), 0}};
    if ((host.registers[0] & ~(uint32_t)MXCSR_FLAGS) != MXCSR_DEFAULT) _mm_setcsr(MXCSR_DEFAULT);
#ifdef HD_FLOAT_STATE_X86
    host.registers[1] = read_x87();
    if ((uint16_t)host.registers[1] != X87_DEFAULT) write_x87(X87_DEFAULT);
#endif
    return host;
}

OPAQUE hd_status hd_float_leave(hd_float_state host, hd_status status) {
    _mm_setcsr(host.registers[0]); // quicker than asking whether it has changed
#ifdef HD_FLOAT_STATE_X86
    if (read_x87() != host.registers[1]) write_x87(host.registers[1]);
#endif
    return status;
}

#elif defined(HD_FLOAT_STATE_AARCH64)

// FPCR holds the settings, whose defaults are all zero, and FPSR the flags.
static hd_float_state read_state(void) {
    uint64_t control, flags;
    __asm__ volatile("mrs %0, fpcr\n\tmrs %1, fpsr" : "=r"(control), "=r"(flags) : : "memory");
    return (hd_float_state){{(uint32_t)control, (uint32_t)flags}};
}

static void write_control(uint64_t control) {
    __asm__ volatile("msr fpcr, %0" : : "r"(control) : "memory");
}

OPAQUE hd_float_state hd_float_enter(void) {
    hd_float_state host = read_state();
    if (host.registers[0] != 0) write_control(0);
    return host;
}

OPAQUE hd_status hd_float_leave(hd_float_state host, hd_status status) {
    hd_float_state now = read_state();
    if (now.registers[0] != host.registers[0]) write_control(host.registers[0]);
    if (now.registers[1] != host.registers[1]) {
        __asm__ volatile("msr fpsr, %0" : : "r"((uint64_t)host.registers[1]) : "memory");
    }
    return status;
}

#elif defined(HD_FLOAT_STATE_FENV)

OPAQUE hd_float_state hd_float_enter(void) {
    hd_float_state host;
    (void)fegetenv(&host.environment);
    (void)fesetenv(FE_DFL_ENV);
    return host;
}

OPAQUE hd_status hd_float_leave(hd_float_state host, hd_status status) {
    (void)fesetenv(&host.environment);
    return status;
}

#else

// WebAssembly always has the defaults, and no flags.

hd_float_state hd_float_enter(void) {
    return (hd_float_state){{0, 0}};
}

hd_status hd_float_leave(hd_float_state host, hd_status status) {
    (void)host;
    return status;
}

#endif
