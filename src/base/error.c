#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void hd_report(hd_error *error, hd_status status, const char *format, ...) {
    if (!error) return;
    error->status = status;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

const char *hd_status_name(hd_status status) {
    switch (status) {
    case HD_OK:
        return "success";
    case HD_ERROR_ARGUMENT:
        return "bad argument";
    case HD_ERROR_MEMORY:
        return "out of memory";
    case HD_ERROR_LIMIT:
        return "past a limit";
    case HD_ERROR_NOT_FOUND:
        return "not found";
    case HD_ERROR_FILE:
        return "file error";
    case HD_ERROR_FORMAT:
        return "bad format";
    case HD_ERROR_VERSION:
        return "newer version";
    case HD_ERROR_UNSUPPORTED:
        return "unsupported";
    }
    return "unknown status";
}
