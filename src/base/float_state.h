// Makes the library's arithmetic independent of the host's floating-point settings.
//
// The library counts on IEEE 754's defaults: NaN and infinity arise without a trap, results round
// to nearest, and subnormal numbers are kept. An engine may have changed any of those on its
// threads. So each public function that computes with floats wraps its work like this:
//
//     hd_float_state host = hd_float_enter();
//     return hd_float_leave(host, do_the_work(...));
//
// A pair takes about ten nanoseconds, and pairs may nest. hd_parallel_for() wraps every task.
//
// A compiler may move arithmetic across these calls unless its operands are read from memory after
// the first, and its results are stored, or passed as `status`, before the second. So copy a float
// that is passed or returned by value through a volatile variable.
#ifndef HD_BASE_FLOAT_STATE_H
#define HD_BASE_FLOAT_STATE_H

#include <hulldown/base.h>

#if defined(__GNUC__) && (defined(__x86_64__) || defined(__i386__))
#define HD_FLOAT_STATE_X86
#elif defined(__GNUC__) && defined(__aarch64__)
#define HD_FLOAT_STATE_AARCH64
#elif defined(_M_X64) && !defined(_M_ARM64EC)
#define HD_FLOAT_STATE_MXCSR
#elif !defined(__wasm__)
#define HD_FLOAT_STATE_FENV
#include <fenv.h>
#endif

typedef struct hd_float_state {
#ifdef HD_FLOAT_STATE_FENV
    fenv_t environment;
#else
    uint32_t registers[2];
#endif
} hd_float_state;

// Sets the defaults on this thread, and returns the state that it had.
hd_float_state hd_float_enter(void);

// Puts back the settings and the exception flags of `host`. Returns `status`.
hd_status hd_float_leave(hd_float_state host, hd_status status);

#endif
