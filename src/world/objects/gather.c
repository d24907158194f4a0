// Entries become the items of a tree, with their brushes gathered beside them.
#include "world/objects/gather.h"

#include "base/bits.h"
#include "base/memory.h"
#include "world/brushes/trunk.h"
#include "world/fault.h"
#include "world/objects/filling.h"

// An instance of a hull with more corners is paired as its box. More would fit the tree's spheres
// and planes a little better, for a slower build and more memory while it runs.
enum {
    MAX_ITEM_POINTS = 64,
    // A tree's entries lie scattered in the user's arrays. This many are fetched at once.
    FETCH_AHEAD = 12
};

// An origin that is farther off would cost new entries more precision than moving it costs the old.
#define KEPT_ORIGIN_METRES 1024.0

// The most that gathering can need.
typedef struct needs {
    uint64_t brushes, points;
    uint64_t shapes;         // that are made here
    uint64_t copied_shapes;  // counted once for each entry that uses them...
    uint64_t source_shapes;  // ...or once for each of the `sources` that they come from
    hd_shape_copies sources; // as a set of those arrays
} needs;

static uint32_t id_of(const hd_source *source, hd_entry entry, uint32_t number) {
    if (entry.tree) return entry.tree->all_ids[entry.index];
    if (entry.is_surface) return source->surface_ids ? source->surface_ids[entry.index] : HD_NO_ID;
    if (!entry.batch) return source->brush_ids ? source->brush_ids[entry.index] : HD_NO_ID;
    if (entry.batch->ids) HD_READ(entry, ids, &number);
    return number;
}

static void note_shapes(const hd_shape *shapes, uint32_t count, needs *most) {
    if (count && hd_shape_copies_note(&most->sources, shapes)) most->source_shapes += count;
}

static void add_needs(const hd_filling *fill, hd_entry entry, needs *most) {
    if (entry.is_surface) return;
    if (entry.tree) {
        most->brushes += hd_slot_brush_count(entry.tree, entry.index);
        most->copied_shapes += hd_count_own_shapes((hd_slot){entry.tree, entry.index});
        note_shapes(entry.tree->shapes, entry.tree->shape_count, most);
        return;
    }
    if (!entry.batch) {
        most->brushes++;
        most->shapes += fill->source->brushes[entry.index].shape == HD_BRUSH_POINTS;
        return;
    }
    most->brushes += hd_has_trunks(entry.batch);
    if (!hd_has_transforms(entry.batch)) return;
    const hd_stored_model *model = hd_model_at(fill->objects->world, hd_entry_model(entry));
    if (hd_entry_occludes(entry)) {
        most->brushes += model->brush_count;
        most->copied_shapes += model->shape_count;
        note_shapes(model->shapes, model->shape_count, most);
    }
    if (model->corner_count <= MAX_ITEM_POINTS) most->points += model->corner_count;
}

// Puts the origin amid the entries' centres, where it leaves their floats the most precision. But
// that of an `earlier` tree is kept while it is near, so that its slots are not rounded again.
static void choose_origin(const hd_filling *fill, const hd_object_tree *earlier) {
    double *origin = fill->objects->origin;
    hd_box centres = hd_no_box();
    for (uint32_t item = 0; item < fill->count; item++) {
        const hd_box *box = &fill->readings[item].bounds;
        hd_box_take(&centres, (const double[3]){hd_box_middle(box, 0), hd_box_middle(box, 1),
                                                hd_box_middle(box, 2)});
    }
    hd_origin_within(&centres, origin);
    if (!earlier) return;
    for (int axis = 0; axis < 3; axis++) {
        if (fabs(earlier->origin[axis] - origin[axis]) > KEPT_ORIGIN_METRES) return;
    }
    memcpy(origin, earlier->origin, sizeof earlier->origin);
}

static needs survey(hd_filling *fill, hd_shape_copies sources) {
    hd_object_tree *objects = fill->objects;
    const hd_object_tree *largest = NULL; // of the trees that slots come from
    needs most = {.sources = sources};
    for (uint32_t item = 0; item < fill->count; item++) {
        if (item + FETCH_AHEAD < fill->count) {
            hd_entry_prefetch(
                hd_source_entry(fill->source, hd_item_number(fill, item + FETCH_AHEAD)));
        }
        hd_entry entry = hd_source_entry(fill->source, hd_item_number(fill, item));
        hd_reading *read = &fill->readings[item];
        read->bounds = hd_entry_bounds(objects->world, fill->source, entry);
        read->id = id_of(fill->source, entry, hd_item_number(fill, item));
        read->kind = hd_entry_kind(entry);
        read->enabled = !entry.tree || hd_bit(entry.tree->enabled, entry.index);
        read->trunk.radius = 0;
        if (entry.batch && hd_has_trunks(entry.batch) && hd_entry_occludes(entry))
            read->trunk = hd_entry_trunk(entry);
        add_needs(fill, entry, &most);
        fill->surface_count += hd_may_have_surface(fill, entry);
        fill->may_have_switch |= hd_entry_may_have_switch(entry);
        if (entry.tree && (!largest || entry.tree->tree.slot_count > largest->tree.slot_count)) {
            largest = entry.tree;
        }
    }
    choose_origin(fill, largest);
    most.shapes +=
        most.copied_shapes < most.source_shapes ? most.copied_shapes : most.source_shapes;
    return most;
}

static void gather_brush(hd_filling *fill, uint32_t item, const hd_exact_brush *brush) {
    hd_tree_item *owner = &fill->items[item];
    hd_trunk *trunk = &fill->trunks[item];
    if (trunk->radius == 0 && hd_trunk_within(brush, fill->objects->origin, trunk)) {
        owner->trunk_width = 2 * trunk->radius;
        fill->trunk_count++;
        return;
    }
    fill->brushes[fill->brush_count++] = hd_brush_place(brush, fill->objects->origin);
    owner->brush_width = fmaxf(owner->brush_width, hd_brush_width(brush));
}

static hd_status gather_free_brush(hd_filling *fill, uint32_t item, uint32_t index,
                                   hd_error *error) {
    hd_object_tree *objects = fill->objects;
    const hd_world *world = objects->world;
    hd_shape own;
    hd_exact_brush brush;
    hd_status status = hd_brush_prepare(&world->allocator, world->up, &fill->source->brushes[index],
                                        world->shapes, &own, &brush, error);
    if (status != HD_OK) {
        if (status != HD_ERROR_MEMORY) hd_prefix_error(error, "brushes[%u].", index);
        return status;
    }
    if (brush.shape == &own) {
        objects->shapes[objects->shape_count] = own;
        brush.shape = &objects->shapes[objects->shape_count++];
    }
    if (brush.shape) gather_brush(fill, item, &brush);
    return HD_OK;
}

// Gives the box round the corners of an instance's hull, and hands the corners to its item.
static hd_box gather_corners(hd_filling *fill, uint32_t item, const hd_stored_model *model,
                             const hd_transform *transform) {
    bool kept = model->corner_count <= MAX_ITEM_POINTS;
    if (kept) {
        fill->items[item].points = (const float(*)[3])(fill->points + fill->point_count);
        fill->items[item].point_count = model->corner_count;
    }
    hd_box box = hd_no_box();
    for (uint32_t i = 0; i < model->corner_count; i++) {
        double corner[3];
        hd_transform_point(transform, model->corners[i], corner);
        hd_box_take(&box, corner);
        for (int axis = 0; kept && axis < 3; axis++) {
            fill->points[fill->point_count][axis] =
                (float)(corner[axis] - fill->objects->origin[axis]);
        }
        fill->point_count += kept;
    }
    return box;
}

static hd_status gather_instance(hd_filling *fill, uint32_t item, hd_entry entry, hd_box *box) {
    const hd_world *world = fill->objects->world;
    const hd_stored_model *model = hd_model_at(world, hd_entry_model(entry));
    hd_transform transform = hd_entry_transform(world->up, entry);
    if (model->corners) *box = gather_corners(fill, item, model, &transform);
    for (uint32_t i = 0; hd_entry_occludes(entry) && i < model->brush_count; i++) {
        hd_exact_brush brush = model->exact_brushes[i];
        brush.placement = hd_transform_compose(&transform, &brush.placement);
        HD_TRY(hd_copy_shape(fill->objects, &fill->copies, &brush.shape));
        gather_brush(fill, item, &brush);
    }
    return HD_OK;
}

// Gives the box round the trunk, or no box.
static hd_box gather_trunk(hd_filling *fill, uint32_t item) {
    const hd_world *world = fill->objects->world;
    const hd_cylinder *trunk = &fill->readings[item].trunk;
    if (trunk->radius == 0) return hd_no_box();
    gather_brush(
        fill, item,
        &(hd_exact_brush){&world->shapes[HD_PRISM], hd_cylinder_placement(world->up, trunk)});
    return hd_box_of_cylinder(world->up, trunk);
}

static void bound_item(hd_tree_item *item, const hd_box *box, bool ball) {
    double slack = 0;
    for (int axis = 0; axis < 3; axis++) {
        item->min[axis] = hd_float_under(box->min[axis]);
        item->max[axis] = hd_float_over(box->max[axis]);
        slack += hd_float_slack(box->min[axis]) + hd_float_slack(box->max[axis]);
    }
    // Rounding the box has moved its centre too.
    if (ball) item->radius = hd_float_over(hd_box_side(box, 0) / 2 + slack);
}

static hd_status gather_slot(hd_filling *fill, uint32_t item, hd_slot slot) {
    hd_slot_copy copy = {fill->objects,
                         &fill->copies,
                         &fill->items[item],
                         &fill->trunks[item],
                         fill->brushes + fill->brush_count,
                         0};
    HD_TRY(hd_copy_slot(slot, &copy));
    fill->trunk_count += fill->trunks[item].radius > 0;
    fill->first_brush[item + 1] = fill->brush_count += copy.brush_count;
    return HD_OK;
}

static hd_status gather_item(hd_filling *fill, uint32_t item, hd_error *error) {
    hd_entry entry = hd_source_entry(fill->source, hd_item_number(fill, item));
    hd_box box = fill->readings[item].bounds;
    bool ball = entry.batch && hd_has_spheres(entry.batch);
    fill->items[item] = (hd_tree_item){0};
    fill->trunks[item] = (hd_trunk){0};
    if (entry.tree) {
        hd_status status = gather_slot(fill, item, (hd_slot){entry.tree, entry.index});
        return hd_name_shortage(error, status, "a brush");
    }
    if (entry.batch) {
        hd_box trunk = gather_trunk(fill, item);
        if (hd_has_transforms(entry.batch)) {
            HD_TRY(hd_name_shortage(error, gather_instance(fill, item, entry, &box), "a brush"));
        }
        // A frame takes every brush to lie in its object's box.
        if (!hd_box_holds(&box, &trunk)) {
            hd_box_join(&box, &trunk);
            fill->items[item].point_count = 0;
            ball = false;
        }
    } else if (!entry.is_surface) {
        HD_TRY(gather_free_brush(fill, item, entry.index, error));
    }
    box = hd_box_from(&box, fill->objects->origin);
    bound_item(&fill->items[item], &box, ball);
    fill->first_brush[item + 1] = fill->brush_count;
    return HD_OK;
}

static hd_status reserve(hd_filling *fill, needs most) {
    const hd_allocator *scratch = fill->scratch;
    if (most.shapes)
        fill->objects->shapes = HD_NEW(fill->objects->allocator, hd_shape, (size_t)most.shapes);
    if (most.shapes && !fill->objects->shapes) return HD_ERROR_MEMORY;
    fill->items = HD_NEW(scratch, hd_tree_item, fill->count);
    fill->trunks = HD_NEW(scratch, hd_trunk, fill->count);
    fill->first_brush = HD_NEW_ZEROED(scratch, uint32_t, fill->count + 1);
    fill->brushes = HD_NEW(scratch, hd_placed_brush, (size_t)most.brushes);
    fill->points = hd_allocate(scratch, (size_t)most.points, sizeof *fill->points);
    fill->item_of_slot = HD_NEW(scratch, uint32_t, fill->count);
    fill->borders = HD_NEW(scratch, hd_border, fill->count);
    if (most.copied_shapes) {
        HD_TRY(hd_shape_copies_reserve(scratch, (size_t)most.shapes, &fill->copies));
    }
    bool whole = fill->borders && fill->items && fill->trunks && fill->first_brush &&
                 fill->brushes && fill->points && fill->item_of_slot;
    return whole ? HD_OK : HD_ERROR_MEMORY;
}

static hd_status fill_tree(hd_filling *fill, hd_error *error) {
    fill->readings = HD_NEW(fill->scratch, hd_reading, fill->count);
    hd_shape_copies sources;
    if (!fill->readings || hd_shape_copies_reserve(fill->scratch, fill->count, &sources) != HD_OK) {
        return hd_name_shortage(error, HD_ERROR_MEMORY, "a tile");
    }
    needs most = survey(fill, sources);
    hd_release(fill->scratch, (void *)sources.pairs);
    if (most.brushes > HD_MAX_OBJECTS || most.points > UINT32_MAX) {
        return HD_FAIL(error, HD_ERROR_LIMIT,
                       "one tile would have %llu brushes and %llu corners; use smaller tiles",
                       (unsigned long long)most.brushes, (unsigned long long)most.points);
    }
    HD_TRY(hd_name_shortage(error, reserve(fill, most), "a tile"));
    for (uint32_t item = 0; item < fill->count; item++) HD_TRY(gather_item(fill, item, error));
    return hd_name_shortage(error, hd_arrange(fill), "a tile");
}

hd_status hd_gather_objects(hd_object_tree *objects, const hd_allocator *scratch,
                            const hd_selection *entries, hd_error *error) {
    hd_filling fill = {.objects = objects,
                       .scratch = scratch,
                       .entries = entries,
                       .source = entries->source,
                       .count = entries->count};
    hd_status status = fill_tree(&fill, error);
    hd_release(scratch, fill.readings);
    hd_release(scratch, fill.items);
    hd_release(scratch, fill.trunks);
    hd_release(scratch, fill.first_brush);
    hd_release(scratch, fill.brushes);
    hd_release(scratch, fill.points);
    hd_release(scratch, fill.item_of_slot);
    hd_release(scratch, fill.borders);
    hd_release(scratch, (void *)fill.copies.pairs);
    return status;
}
