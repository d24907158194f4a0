// One tree is grown over the skins of both solids, so each of its leaves lies wholly in or out of
// each. The result's polygons are its own skin. Coplanar faces need no case of their own: they fall
// in one node, and are kept once wherever solid meets empty there.
#include "base/float_state.h"
#include "solid/bsp/build.h"
#include "solid/bsp/merge.h"
#include "solid/bsp/portals.h"
#include "solid/bsp/surface.h"

#define WHOLE_SKIN (HD_PORTALS_SKIN | HD_PORTALS_OPEN | HD_PORTALS_COVERED)

typedef struct combination {
    const hd_solid *operands[2];
    hd_boolean operation;
    hd_solid *result;
    hd_fragments polygons;
} combination;

static hd_cell_verdict judge(void *context, const hd_cell *cell) {
    const combination *both = context;
    bool inside[2];
    for (int i = 0; i < 2; i++) {
        const hd_solid *operand = both->operands[i];
        hd_vector point = hd_add(cell->centre, hd_sub(both->result->origin, operand->origin));
        inside[i] = operand->leaves.items[hd_solid_locate(operand, point)].solid;
    }
    bool kept = both->operation == HD_UNION
                    ? inside[0] || inside[1]
                    : inside[0] && inside[1] == (both->operation == HD_INTERSECTION);
    return kept ? HD_CELL_SOLID : HD_CELL_EMPTY;
}

static hd_status add_skin(combination *both, int which, hd_error *error) {
    const hd_solid *operand = both->operands[which];
    hd_fragments skin = {0};
    hd_status status = hd_solid_portals(operand, WHOLE_SKIN, &skin, error);
    hd_vector shift = hd_sub(operand->origin, both->result->origin);
    for (uint32_t i = 0; i < skin.corners.count; i++) {
        skin.corners.items[i] = hd_add(skin.corners.items[i], shift);
    }
    for (uint32_t i = 0; i < skin.list.count; i++) {
        hd_fragment *fragment = &skin.list.items[i];
        fragment->plane.offset += hd_dot(fragment->plane.normal, shift);
        if (which == 1 && fragment->source != HD_NONE)
            fragment->source += both->operands[0]->triangle_count;
    }
    if (status == HD_OK) {
        status =
            hd_merge_coplanar(&both->result->allocator, &skin, operand->thickness, &both->polygons);
    }
    hd_fragments_release(&operand->allocator, &skin);
    return status;
}

static hd_status place(combination *both, const hd_solid_options *options) {
    const hd_solid *a = both->operands[0], *b = both->operands[1];
    if (a->triangle_count >= HD_NONE - b->triangle_count) {
        return HD_FAIL(options->error, HD_ERROR_LIMIT, "the two solids number too many triangles");
    }
    hd_vector apart = hd_sub(b->origin, a->origin);
    hd_aabb region = hd_aabb_union(
        a->region, (hd_aabb){hd_add(b->region.min, apart), hd_add(b->region.max, apart)});
    double size = hd_aabb_diagonal(region);
    HD_TRY(hd_check_thickness(options->thickness, size, options->error));
    double thickness =
        options->thickness > 0 ? options->thickness : hd_max(a->thickness, b->thickness);
    both->result->thickness = hd_max(thickness, HD_LEAST_THICKNESS * size);
    both->result->origin = hd_add(a->origin, hd_aabb_centre(region));
    both->result->triangle_count = a->triangle_count + b->triangle_count;
    return HD_OK;
}

static hd_status combine(combination *both, const hd_solid_options *options) {
    HD_TRY(hd_solid_start(&options->allocator, &both->result));
    hd_solid *result = both->result;
    HD_TRY(place(both, options));
    HD_TRY(add_skin(both, 0, options->error));
    HD_TRY(add_skin(both, 1, options->error));
    HD_TRY(hd_bsp_grow(result, &both->polygons, &(hd_bsp_plan){*options, judge, .context = both}));
    hd_fragments_keep(&both->polygons, 0);
    HD_TRY(hd_solid_portals(result, WHOLE_SKIN, &both->polygons, options->error));
    hd_fragments given = result->polygons;
    result->polygons = both->polygons;
    both->polygons = given;
    return hd_bsp_finish(result, options);
}

static hd_status check_and_combine(const hd_solid *a, hd_boolean operation, const hd_solid *b,
                                   const hd_solid_options *options, hd_solid **solid) {
    if (solid) *solid = NULL;
    hd_solid_options checked;
    HD_TRY(hd_solid_options_check(options, &checked));
    if (!a || !b || !solid) {
        return HD_FAIL(checked.error, HD_ERROR_ARGUMENT, "a, b or the place for the solid is null");
    }
    if ((unsigned)operation > HD_DIFFERENCE) {
        return HD_FAIL(checked.error, HD_ERROR_ARGUMENT, "operation is %d; expected an hd_boolean",
                       (int)operation);
    }
    combination both = {{a, b}, .operation = operation};
    hd_status status = combine(&both, &checked);
    hd_fragments_release(&checked.allocator, &both.polygons);
    if (status == HD_OK) {
        *solid = both.result;
    } else {
        hd_solid_destroy(both.result);
    }
    return hd_name_memory_error(status, checked.error);
}

hd_status hd_solid_combine(const hd_solid *a, hd_boolean operation, const hd_solid *b,
                           const hd_solid_options *options, hd_solid **solid) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, check_and_combine(a, operation, b, options, solid));
}
