// One tree is grown over the skins of both solids, so each of its leaves lies wholly in or out of
// each. The result's polygons are its own skin. Coplanar faces need no case of their own: they fall
// in one node, and are kept once wherever solid meets empty there.
#include "solid/bsp/build.h"
#include "solid/bsp/facets.h"
#include "solid/bsp/mend.h"
#include "solid/bsp/surface.h"

#define WHOLE_SKIN (HD_FACETS_SKIN | HD_FACETS_OPEN | HD_FACETS_COVERED)

typedef struct combination {
    const hd_solid *operands[2];
    hd_boolean operation;
    hd_solid *result;
    hd_pieces polygons;
} combination;

static hd_verdict judge(void *context, const hd_cell *cell) {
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
    hd_pieces skin = {0};
    hd_status status = hd_solid_facets(operand, WHOLE_SKIN, &skin, error);
    hd_vector shift = hd_sub(operand->origin, both->result->origin);
    for (uint32_t i = 0; i < skin.corners.count; i++) {
        skin.corners.items[i] = hd_add(skin.corners.items[i], shift);
    }
    for (uint32_t i = 0; i < skin.list.count; i++) {
        hd_piece *piece = &skin.list.items[i];
        piece->plane.offset += hd_dot(piece->plane.normal, shift);
        if (which == 1 && piece->source != HD_NONE)
            piece->source += both->operands[0]->triangle_count;
    }
    if (status == HD_OK) {
        status = hd_mend(&both->result->allocator, &skin, operand->thickness, &both->polygons);
    }
    hd_pieces_release(&operand->allocator, &skin);
    return status;
}

static hd_status place(combination *both, const hd_solid_options *options) {
    const hd_solid *a = both->operands[0], *b = both->operands[1];
    if (a->triangle_count >= HD_NONE - b->triangle_count) {
        return HD_FAIL(options->error, HD_ERROR_LIMIT, "the two solids number too many triangles");
    }
    hd_vector apart = hd_sub(b->origin, a->origin);
    hd_extent region = hd_extent_join(
        a->region, (hd_extent){hd_add(b->region.low, apart), hd_add(b->region.high, apart)});
    double size = hd_extent_diagonal(region);
    HD_TRY(hd_check_thickness(options->thickness, size, options->error));
    double thickness =
        options->thickness > 0 ? options->thickness : hd_max(a->thickness, b->thickness);
    both->result->thickness = hd_max(thickness, HD_LEAST_THICKNESS * size);
    both->result->origin = hd_add(a->origin, hd_extent_centre(region));
    both->result->triangle_count = a->triangle_count + b->triangle_count;
    return HD_OK;
}

static hd_status combine(combination *both, const hd_solid_options *options) {
    HD_TRY(hd_solid_start(&options->allocator, &both->result));
    hd_solid *result = both->result;
    HD_TRY(place(both, options));
    HD_TRY(add_skin(both, 0, options->error));
    HD_TRY(add_skin(both, 1, options->error));
    HD_TRY(hd_tree_grow(result, &both->polygons, &(hd_tree_plan){*options, false, judge, both}));
    hd_pieces_keep(&both->polygons, 0);
    HD_TRY(hd_solid_facets(result, WHOLE_SKIN, &both->polygons, options->error));
    hd_pieces given = result->polygons;
    result->polygons = both->polygons;
    both->polygons = given;
    return hd_tree_finish(result, options);
}

hd_status hd_solid_combine(const hd_solid *a, hd_boolean operation, const hd_solid *b,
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
    hd_pieces_release(&checked.allocator, &both.polygons);
    if (status == HD_OK) {
        *solid = both.result;
    } else {
        hd_solid_destroy(both.result);
    }
    return hd_explain_memory(status, checked.error);
}
