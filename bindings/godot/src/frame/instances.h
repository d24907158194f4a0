// Judges a MultiMesh by its instances, where its whole box may be seen.
#pragma once

#include "frame/sight.h"

/// Gives SEEN and SHADOW_SEEN if any instance has them. With `each` it also sets `needed` for every
/// such instance. Without, it stops at the first that is seen. Null `lights` means no shadows.
unsigned instances_judge(multimesh *m, sight *s, const lighting *lights, bool each);

/// Makes the boxes of MultiMeshes that lack them, a few in each frame. Very large ones are left
/// whole unless `all` is set. True if it found any to make.
bool instances_prepare(scene *s, bool all);

/// Checks that the boxes of some MultiMeshes are still right. Those that are not lose them, and are
/// put back.
void instances_verify(scene *s, const index_list *slots);
