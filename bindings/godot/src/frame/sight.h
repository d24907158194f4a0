// Which of some boxes, or of their shadows, an eye may see. Each call adds bits to a verdict for
// each box.
#pragma once

#include "frame/eyes.h"
#include "frame/lighting.h"

#include <hulldown/queries.h>

enum {
    IN_VIEW = 1,      ///< It touches the frustum.
    NEAR_SHADOWS = 2, ///< Godot may draw it into a sun's shadow map.
    SEEN = 4,
    SHADOW_SEEN = 8,
    IN_PROBE = 16,
    CASTER = 32,   ///< A lamp or a probe needs its shadow.
    UNJUDGED = 64, ///< Not every eye has judged its instances.
};

typedef struct sight {
    const eye *eye;
    const hd_view *view;  ///< Culled for `eye`. Null hides nothing.
    const double *offset; ///< What the library's coordinates count from.
    box_list asked;
    index_list askers;
    LIST(bool) answers;
} sight;

/// Sets each verdict to IN_VIEW or to zero.
void sight_frustum(const eye *e, const box *boxes, uint32_t count, uint8_t *verdicts);

/// Queues a box, for sight_answer().
static inline void sight_ask(sight *s, const box *b, uint32_t asker) {
    LIST_PUSH(s->asked, *b);
    LIST_PUSH(s->askers, asker);
}

/// Adds `bit` to the verdict of each asker that has a queued box that may be seen.
void sight_answer(sight *s, uint8_t *verdicts, unsigned bit);

/// Adds NEAR_SHADOWS by a rough test. A box that fails holds none that sight_shadows() would add
/// to.
void sight_near_shadows(const eye *e, const sun *light, const box *boxes, uint32_t count,
                        uint8_t *verdicts);

/// Adds NEAR_SHADOWS and SHADOW_SEEN.
///
/// A shadow is taken as the whole volume behind its box. So it counts wherever it could be seen,
/// on things that the add-on does not know, and in fog too.
void sight_shadows(sight *s, const sun *light, const box *boxes, uint32_t count, uint8_t *verdicts);

/// Adds `bit` for the boxes whose shadows touch `region`.
void sight_shadows_on(const box *region, const sun *light, const box *boxes, uint32_t count,
                      uint8_t *verdicts, unsigned bit);

/// Adds `bit` for the boxes that touch any zone.
void sight_zones(const box_list *zones, const box *boxes, uint32_t count, uint8_t *verdicts,
                 unsigned bit);

void sight_free(sight *s);
