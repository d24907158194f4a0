#include "scene/reason.h"

const char *reason_text(reason why) {
    static const char *const texts[] = {
        [REASON_NONE] = "",
        [REASON_CLASS] = "It is not a plain MeshInstance3D or a MultiMeshInstance3D.",
        [REASON_NO_MESH] = "It has no mesh, or draws something other than its mesh.",
        [REASON_INSTANCED] = "It is a MultiMesh.",
        [REASON_TRANSFORM] = "Its transform is flat, not finite or too far from the origin.",
        [REASON_IGNORED] = "Its ignore_occlusion_culling is on.",
        [REASON_DEFORMED] =
            "It is skinned or has blend shapes. With a custom_aabb it can be hidden.",
        [REASON_DISPLACED] = ("Its material moves vertices. With a custom_aabb or an "
                              "extra_cull_margin it can be hidden."),
        [REASON_SHOWS_THROUGH] =
            "Its material changes the depth test or depth, or uses the stencil.",
        [REASON_UNKNOWN_MATERIAL] = "Its material or shader cannot be read.",
        [REASON_SEE_THROUGH] = "It is transparent or cut out.",
        [REASON_SHADOWS_ONLY] = "It only casts shadows.",
        [REASON_SMALL_BOUNDS] = "Its custom_aabb does not hold its mesh.",
        [REASON_VISIBILITY_PARENT] = "It has a visibility_parent.",
        [REASON_NO_TRIANGLES] = "Its mesh has no triangles, or has vertices that are not finite.",
        [REASON_LIMIT] = "The scene has more than 67 million distinct triangles.",
        [REASON_RANGE] = ("Its visibility range has a margin or serves other nodes, and its "
                          "cast_shadow is not On."),
        [REASON_SDFGI] = "It takes part in SDFGI, and its cast_shadow is not On.",
        [REASON_DYNAMIC_GI] = "Its gi_mode is Dynamic, in a scene with a VoxelGI or a LightmapGI.",
        [REASON_PROBE] = "A ReflectionProbe or a height field for particles can see it.",
    };
    return texts[why];
}
