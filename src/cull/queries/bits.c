// A list as a set of bits.
#include "base/error.h"

#include <hulldown/queries.h>

#include <string.h>

hd_status hd_list_to_bits(const uint32_t *list, uint32_t count, uint32_t limit, uint32_t *bits,
                          hd_error *error) {
    size_t size = ((size_t)limit / 32 + (limit % 32 != 0)) * sizeof *bits;
    if (!bits && limit) return HD_FAIL(error, HD_ERROR_ARGUMENT, "bits is null");
    if (bits) memset(bits, 0, size);
    uint32_t done = 0;
    for (; list && done < count && list[done] < limit; done++)
        bits[list[done] / 32] |= 1U << list[done] % 32;
    if (done == count) return HD_OK;

    if (bits) memset(bits, 0xFF, size);
    if (!list) return HD_FAIL(error, HD_ERROR_ARGUMENT, "list is null");
    return HD_FAIL(error, HD_ERROR_LIMIT, "list[%u] is %u; every entry must be below limit, %u",
                   done, list[done], limit);
}
