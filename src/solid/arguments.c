#include "solid/arguments.h"

#include <math.h>

hd_status hd_check_point(const double point[3], const char *name, hd_error *error) {
    if (!point) return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s is null", name);
    for (int axis = 0; axis < 3; axis++) {
        if (!isfinite(point[axis])) {
            return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s[%d] is not finite", name, axis);
        }
        if (fabs(point[axis]) > HD_MAX_COORDINATE) {
            return HD_FAIL(error, HD_ERROR_LIMIT, "%s[%d] is %g; the limit is %g either way", name,
                           axis, point[axis], HD_MAX_COORDINATE);
        }
    }
    return HD_OK;
}

hd_status hd_check_length(double length, const char *name, hd_error *error) {
    if (!(length >= 0) || !isfinite(length)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s is %g; expected a finite length, zero or more",
                       name, length);
    }
    if (length > HD_ENDLESS_METRES) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "%s is %g; the limit is %g", name, length,
                       HD_ENDLESS_METRES);
    }
    return HD_OK;
}
