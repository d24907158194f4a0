// What a frozen camera made of each object and tile, and the colours that show it.
#ifndef VIEWER_VERDICT_H
#define VIEWER_VERDICT_H

#include "common.h"

typedef enum verdict {
    OUT_OF_VIEW,
    OCCLUDED,
    KEPT,
    VERDICT_COUNT
} verdict;

typedef struct verdicts {
    uint8_t *objects, *tiles;
} verdicts;

static inline uint32_t verdict_srgb(verdict which) {
    return which == KEPT ? 0x74D048 : which == OCCLUDED ? 0xF05034 : 0x9CA0A4;
}

#endif
