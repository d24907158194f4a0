// XXH64, from Yann Collet's "xxHash fast digest algorithm".
#ifndef HD_BASE_ARCHIVE_CHECKSUM_H
#define HD_BASE_ARCHIVE_CHECKSUM_H

#include <hulldown/base.h>

uint64_t hd_checksum(const uint8_t *bytes, size_t size, uint64_t seed);

#endif
