#include "scene/shapes.h"

/// A mesh that has changed is read again only after this many frames with no further change.
enum {
    SETTLING_FRAMES = 8
};

static void note_change(const gd_event *event) {
    ((shape *)event->context)->stale = true;
}

static void describe_mesh(shape *s) {
    gd_aabb bounds = gd_Mesh_get_aabb(s->resource);
    s->bounds = box_of(&bounds);
    s->surface_count = (uint32_t)gd_Mesh_get_surface_count(s->resource);
    if (s->surface_count > MAX_SURFACES) s->surface_count = MAX_SURFACES;
    if (gd_is(s->resource, CLASS_PrimitiveMesh))
        s->custom_aabb = gd_PrimitiveMesh_get_custom_aabb(s->resource);
    if (!gd_is(s->resource, CLASS_ArrayMesh)) return;
    s->custom_aabb = gd_ArrayMesh_get_custom_aabb(s->resource);
    s->deformed = gd_ArrayMesh_get_blend_shape_count(s->resource) > 0;
    for (uint32_t i = 0; i < s->surface_count; i++)
        if (gd_ArrayMesh_surface_get_format(s->resource, i) & GD_Mesh_ARRAY_FORMAT_BONES)
            s->deformed = true;
}

static void describe_occluder(shape *s) {
    s->surface_count = 1;
    gd_packed vertices = gd_Occluder3D_get_vertices(s->resource);
    for (int64_t i = 0, count = gd_PackedVector3Array_size(&vertices); i < count; i++) {
        box point;
        memcpy(point.min, gd.packed_vector3_array_operator_index_const(&vertices, i), sizeof(vec3));
        glm_vec3_copy(point.min, point.max);
        s->bounds = i ? box_joined(s->bounds, point) : point;
    }
    GD_FREE(PACKED_VECTOR3_ARRAY, &vertices);
}

shape *shape_acquire(shapes *all, gd_object resource, uint32_t frame) {
    uint64_t id = gd.object_get_instance_id(resource);
    uint32_t place = id_map_get(&all->places, id);
    if (place != NOT_FOUND && !all->all.items[place]->stale) {
        all->all.items[place]->users++;
        return all->all.items[place];
    }
    shape *s = allocate(1, sizeof *s);
    s->resource = resource;
    s->id = id;
    s->users = 1;
    s->place = all->all.count;
    s->settled_frame = place == NOT_FOUND ? frame : frame + SETTLING_FRAMES;
    s->is_mesh = gd_is(resource, CLASS_Mesh);
    (s->is_mesh ? describe_mesh : describe_occluder)(s);
    s->traits = allocate(s->surface_count, 1);
    gd_listen(resource, "changed", note_change, s, true);
    LIST_PUSH(all->all, s);
    id_map_set(&all->places, id, s->place);
    return s;
}

void shape_release(shapes *all, shape *s) {
    if (!s || --s->users > 0) return;
    gd_object resource = gd.object_get_instance_from_id(s->id);
    if (resource) gd_listen(resource, "changed", note_change, s, false);
    if (id_map_get(&all->places, s->id) == s->place) id_map_remove(&all->places, s->id);
    shape *last = all->all.items[--all->all.count];
    if (id_map_get(&all->places, last->id) == last->place)
        id_map_set(&all->places, last->id, s->place);
    last->place = s->place;
    all->all.items[s->place] = last;
    geometry_free(&s->geometry);
    free(s->traits);
    free(s);
}

const uint8_t *shape_traits(shape *s, materials *known, uint32_t frame) {
    if (s->traits_frame == frame) return s->traits;
    s->traits_frame = frame;
    // clear_surfaces() sends no signal.
    if (gd_Mesh_get_surface_count(s->resource) < s->surface_count) s->stale = true;
    for (uint32_t i = 0; i < s->surface_count; i++)
        s->traits[i] =
            s->stale
                ? TRAIT_UNKNOWN
                : (uint8_t)material_traits(known, gd_Mesh_surface_get_material(s->resource, i));
    return s->traits;
}

static void begin_part(form *f, hd_surface_desc *first, float from, float to) {
    part begun = {.model.surfaces = first, .from = from, .to = to};
    for (int i = 0; i < 3; i++) {
        begun.model.bounds.min[i] = f->shape->bounds.min[i];
        begun.model.bounds.max[i] = f->shape->bounds.max[i];
    }
    LIST_PUSH(f->parts, begun);
}

static void end_part(form *f) {
    const part *last = &f->parts.items[f->parts.count - 1];
    if (last->model.surface_count == 0 || last->from >= last->to) f->parts.count--;
}

static void add_to_part(form *f, hd_surface_desc *desc, uint32_t index, uint32_t at_level) {
    const surface *s = &f->shape->geometry.surfaces[index];
    *desc = (hd_surface_desc){
        .positions = s->positions,
        .vertex_count = s->vertex_count,
        .indices = s->levels[at_level].indices,
        .triangle_count = s->levels[at_level].triangle_count,
        .clockwise = f->sides[index] != SIDES_BACK,
        .sides = f->sides[index] == SIDES_BOTH ? HD_SIDES_BOTH : HD_SIDES_FRONT,
    };
    f->parts.items[f->parts.count - 1].model.surface_count++;
    f->triangle_count += desc->triangle_count;
}

static uint32_t levels_that_hide(const form *f, uint32_t index) {
    return f->sides[index] == SIDES_NONE ? 0 : f->shape->geometry.surfaces[index].level_count;
}

/// Godot picks a level for each surface on its own. Near by, where all are at their finest, they
/// make one part, so that their seams are welded. Farther off, those with a single level stay
/// together, and each level of the others is a part.
static void cut_surfaces(form *f) {
    const geometry *g = &f->shape->geometry;
    uint32_t most = 0;
    float first_change = INFINITY;
    for (uint32_t i = 0; i < g->surface_count; i++) {
        most += 1 + levels_that_hide(f, i);
        if (levels_that_hide(f, i) > 1)
            first_change = glm_min(first_change, g->surfaces[i].levels[1].error);
    }
    hd_surface_desc *next = f->surfaces = allocate(most, sizeof *next);

    begin_part(f, next, 0, first_change);
    for (uint32_t i = 0; i < g->surface_count; i++)
        if (levels_that_hide(f, i) > 0) add_to_part(f, next++, i, 0);
    end_part(f);
    f->has_levels = !isinf(first_change);
    if (!f->has_levels) return;

    begin_part(f, next, first_change, INFINITY);
    for (uint32_t i = 0; i < g->surface_count; i++)
        if (levels_that_hide(f, i) == 1) add_to_part(f, next++, i, 0);
    end_part(f);

    for (uint32_t i = 0; i < g->surface_count; i++) {
        const level *levels = g->surfaces[i].levels;
        uint32_t count = levels_that_hide(f, i);
        for (uint32_t j = 0; count > 1 && j < count; j++) {
            begin_part(f, next, glm_max(levels[j].error, first_change),
                       j + 1 < count ? levels[j + 1].error : INFINITY);
            if (levels[j].triangle_count) add_to_part(f, next++, i, j);
            end_part(f);
        }
    }
}

static void cut_into_parts(form *f) {
    const geometry *g = &f->shape->geometry;
    if (!g->corners) {
        cut_surfaces(f);
        return;
    }
    f->brush =
        (hd_brush){.shape = HD_BRUSH_POINTS, .points = g->corners, .point_count = g->corner_count};
    if (hd_brush_check(&f->brush, NULL, NULL) != HD_OK) return;
    begin_part(f, NULL, 0, INFINITY);
    f->parts.items[0].model.brushes = &f->brush;
    f->parts.items[0].model.brush_count = 1;
}

form *form_acquire(shapes *all, shape *s, const uint8_t *drawn_sides) {
    form *f = s->forms;
    while (f && !same_bits(f->sides, drawn_sides, s->surface_count)) f = f->next;
    if (!f) {
        f = allocate(1, sizeof *f + s->surface_count);
        f->shape = s;
        f->next = s->forms;
        memcpy(f->sides, drawn_sides, s->surface_count);
        s->forms = f;
        s->users++;
        if (s->is_read) cut_into_parts(f);
    }
    if (!s->is_read && !s->is_queued) {
        s->is_queued = true;
        s->users++;
        LIST_PUSH(all->unread, s);
    }
    f->users++;
    return f;
}

void form_release(shapes *all, form *f) {
    if (!f || --f->users > 0) return;
    form **link = &f->shape->forms;
    while (*link != f) link = &(*link)->next;
    *link = f->next;
    shape_release(all, f->shape);
    free(f->parts.items);
    free(f->surfaces);
    free(f);
}

typedef struct mesh_request {
    shape *shape;
    gd_rid mesh;
} mesh_request;

static void read_mesh(const gd_event *event) {
    const mesh_request *request = event->context;
    request->shape->geometry = geometry_of_mesh(request->mesh, request->shape->surface_count);
}

static void read_shape(shape *s) {
    gd_object resource = gd.object_get_instance_from_id(s->id);
    // One that is stale or gone counts as read, with no triangles.
    if (resource && !s->stale) {
        if (s->is_mesh)
            gd_on_render_thread(read_mesh, &(mesh_request){s, gd_Resource_get_rid(resource)});
        else
            s->geometry = geometry_of_occluder(resource);
    }
    s->is_read = true;
    for (form *f = s->forms; f; f = f->next) cut_into_parts(f);
}

void shapes_read(shapes *all, uint32_t frame, int64_t deadline) {
    for (uint32_t i = all->unread.count; i-- > 0;) {
        shape *s = all->unread.items[i];
        if (frame < s->settled_frame && !s->stale) continue;
        all->unread.items[i] = all->unread.items[--all->unread.count];
        read_shape(s);
        shape_release(all, s);
        if (gd_now() > deadline) return;
    }
}

void shapes_free(shapes *all) {
    while (all->unread.count) shape_release(all, all->unread.items[--all->unread.count]);
    free(all->unread.items);
    free(all->all.items);
    free(all->places.cells);
}
