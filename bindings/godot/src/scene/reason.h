// Why a node hides nothing, or is never hidden.
#pragma once

typedef enum reason {
    REASON_NONE,
    REASON_CLASS,
    REASON_NO_MESH,
    REASON_INSTANCED,
    REASON_TRANSFORM,
    REASON_IGNORED,
    REASON_DEFORMED,
    REASON_DISPLACED,
    REASON_SHOWS_THROUGH,
    REASON_UNKNOWN_MATERIAL,
    REASON_SEE_THROUGH,
    REASON_SHADOWS_ONLY,
    REASON_SMALL_BOUNDS,
    REASON_VISIBILITY_PARENT,
    REASON_NO_TRIANGLES,
    REASON_LIMIT,
    REASON_RANGE,
    REASON_SDFGI,
    REASON_DYNAMIC_GI,
    REASON_PROBE,
} reason;

/// A sentence for the user. Empty for REASON_NONE.
const char *reason_text(reason why);
