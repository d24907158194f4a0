// Reporting a failure to the caller.
#ifndef HD_BASE_ERROR_H
#define HD_BASE_ERROR_H

#include "base/strict_floats.h"

#include <hulldown/base.h>

#include <stdarg.h>

#if defined(__MINGW32__)
#define HD_PRINTF(string, first) __attribute__((format(gnu_printf, string, first)))
#elif defined(__GNUC__)
#define HD_PRINTF(string, first) __attribute__((format(printf, string, first)))
#else
#define HD_PRINTF(string, first)
#endif

// Fills `error`, which may be null.
void hd_report(hd_error *error, hd_status status, const char *format, ...) HD_PRINTF(3, 4);

// Fills `error` and gives `status`. A macro, so that analysers see which status comes back.
#define HD_FAIL(error, status, ...) (hd_report(error, status, __VA_ARGS__), status)

// Puts text before the message in `error`, which may be null.
void hd_prefix_error(hd_error *error, const char *format, ...) HD_PRINTF(2, 3);
void hd_prefix_error_va(hd_error *error, const char *format, va_list arguments) HD_PRINTF(2, 0);

// Gives `status`, after filling `error` if it is not HD_OK. For calls that only allocate.
static inline hd_status hd_name_shortage(hd_error *error, hd_status status, const char *what) {
    if (status != HD_OK) hd_report(error, status, "out of memory for %s", what);
    return status;
}

// Inner calls report a lack of memory by their status alone. This adds the message.
static inline hd_status hd_name_memory_error(hd_status status, hd_error *error) {
    if (status == HD_ERROR_MEMORY) hd_report(error, status, "out of memory");
    return status;
}

// Returns from the calling function if `call` fails.
#define HD_TRY(call)                                                                               \
    do {                                                                                           \
        hd_status tried_status = (call);                                                           \
        if (tried_status != HD_OK) return tried_status;                                            \
    } while (0)

#endif
