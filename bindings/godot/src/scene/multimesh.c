#include "scene/multimesh.h"

/// The wait after a change doubles for each change in a row, up to the second of these.
enum {
    LEAST_SETTLING_FRAMES = 8,
    MOST_SETTLING_FRAMES = 512
};

/// A copy is made, or made anew, once it would spare this part of what is being drawn.
static const float WORTHWHILE_SAVING = 0.2f;

static size_t floats_per_instance(const multimesh *m) {
    return 12u + (m->has_colours ? 4u : 0u) + (m->has_custom_data ? 4u : 0u);
}

gd_object multimesh_read_resource(multimesh *m, gd_object resource) {
    gd_object mesh = gd_MultiMesh_get_mesh(resource);
    gd_aabb custom = gd_MultiMesh_get_custom_aabb(resource);
    int64_t visible = gd_MultiMesh_get_visible_instance_count(resource);
    uint32_t count = (uint32_t)(visible < 0 ? gd_MultiMesh_get_instance_count(resource) : visible);
    bool colours = gd_MultiMesh_is_using_colors(resource);
    bool custom_data = gd_MultiMesh_is_using_custom_data(resource);
    m->changed |= count != m->drawn_count || aabb_is_set(&custom) != m->has_custom_aabb ||
                  colours != m->has_colours || custom_data != m->has_custom_data;
    m->drawn_count = count;
    m->has_custom_aabb = aabb_is_set(&custom);
    m->has_colours = colours;
    m->has_custom_data = custom_data;
    m->is_3d = gd_MultiMesh_get_transform_format(resource) == GD_MultiMesh_TRANSFORM_3D;
    m->mesh = mesh ? gd_Resource_get_rid(mesh) : 0;
    return mesh;
}

void multimesh_fetch_bounds(multimesh *m) {
    gd_aabb bounds = m->source ? gd_RenderingServer_multimesh_get_aabb(m->source) : (gd_aabb){0};
    m->changed |= !same_bits(&bounds, &m->bounds, sizeof bounds);
    m->bounds = bounds;
}

void multimesh_fetch_buffer(multimesh *m) {
    // Asking for one instance makes the renderer keep its own copy, so only the first fetch waits
    // for the GPU.
    gd_RenderingServer_multimesh_instance_get_transform(m->source, 0);
    GD_FREE(PACKED_FLOAT32_ARRAY, &m->fetched);
    m->fetched = gd_RenderingServer_multimesh_get_buffer(m->source);
}

bool multimesh_take_change(multimesh *m) {
    bool changed = m->changed;
    m->changed = false;
    return changed;
}

static void drop(gd_packed *floats) {
    GD_FREE(PACKED_FLOAT32_ARRAY, floats);
    *floats = (gd_packed){0};
}

void multimesh_forget(multimesh *m, uint32_t frame) {
    if (frame > m->settled_frame + LEAST_SETTLING_FRAMES) m->settling_frames = 0;
    if (m->count && m->settling_frames < MOST_SETTLING_FRAMES) m->settling_frames *= 2;
    if (m->settling_frames == 0) m->settling_frames = LEAST_SETTLING_FRAMES;
    m->settled_frame = frame + m->settling_frames;
    if (m->count == 0) return;
    m->count = 0;
    drop(&m->buffer);
    free(m->boxes);
    free(m->indices);
    free(m->groups);
    free(m->needed);
    free(m->packed);
}

/// Null if the buffer is too short for the instances that are drawn.
static const float *floats_in(const multimesh *m, const gd_packed *buffer) {
    size_t size = (size_t)gd_PackedFloat32Array_size(buffer);
    if (size == 0 || size < m->drawn_count * floats_per_instance(m)) return NULL;
    return gd.packed_float32_array_operator_index_const(buffer, 0);
}

bool multimesh_is_unchanged(multimesh *m) {
    const float *old = floats_in(m, &m->buffer), *now = floats_in(m, &m->fetched);
    bool same =
        old && now &&
        (old == now || same_bits(old, now, m->count * floats_per_instance(m) * sizeof *old));
    drop(&m->fetched);
    return same;
}

static gd_transform instance_transform(const float *rows) {
    gd_transform transform;
    for (size_t i = 0; i < 3; i++) {
        memcpy(transform.rows[i], rows + 4 * i, sizeof(vec3));
        transform.origin[i] = rows[4 * i + 3];
    }
    return transform;
}

/// The place of an instance along a Morton curve through the cube round all of them.
static uint64_t morton_code(const gd_aabb *all, const float *position) {
    float side = glm_max(glm_max(all->size[0], all->size[1]), all->size[2]);
    uint64_t code = 0;
    for (int axis = 0; axis < 3; axis++) {
        float share = (position[axis] - all->position[axis]) / side;
        uint64_t cell = share > 0 ? (uint64_t)(glm_min(share, 1) * 1023) : 0;
        for (int bit = 0; bit < 10; bit++) code |= (cell >> bit & 1) << (3 * bit + axis);
    }
    return code;
}

static int compare_keys(const void *first, const void *second) {
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

void multimesh_make_boxes(multimesh *m, const box *mesh, float margin, const gd_transform *place) {
    const float *floats = floats_in(m, &m->fetched);
    if (!floats) return;
    m->buffer = m->fetched;
    m->fetched = (gd_packed){0};
    m->count = m->drawn_count;
    m->last_seen = 0;
    m->boxes = allocate(m->count, sizeof *m->boxes);
    m->indices = allocate(m->count, sizeof *m->indices);
    m->groups = allocate(multimesh_group_count(m), sizeof *m->groups);
    m->needed = allocate(m->count, sizeof *m->needed);
    m->packed = allocate(m->count, sizeof *m->packed);

    size_t stride = floats_per_instance(m);
    uint64_t *keys = allocate(m->count, sizeof *keys);
    for (uint32_t i = 0; i < m->count; i++)
        keys[i] = morton_code(&m->bounds, instance_transform(floats + i * stride).origin) << 32 | i;
    qsort(keys, m->count, sizeof *keys, compare_keys);

    box whole = box_grown(box_of(&m->bounds), margin);
    for (uint32_t i = 0; i < m->count; i++) {
        m->indices[i] = (uint32_t)keys[i];
        gd_transform transform = instance_transform(floats + m->indices[i] * stride);
        // A shader may move a vertex before the instance's transform, or after it.
        box local = box_transformed(mesh, &transform);
        local = box_grown(local, margin * glm_max(1, transform_scale(&transform)));
        m->boxes[i] = box_transformed(box_is_sane(&local) ? &local : &whole, place);
        box *group = &m->groups[i / GROUP_SIZE];
        *group = i % GROUP_SIZE ? box_joined(*group, m->boxes[i]) : m->boxes[i];
    }
    free(keys);
}

static void set_base(gd_object node, gd_rid base) {
    gd_rid instance = gd_VisualInstance3D_get_instance(node);
    gd_RenderingServer_instance_set_base(instance, base);
    // With a new base, the renderer would take the node to have flown here from the origin.
    gd_RenderingServer_instance_teleport(instance);
}

static void fill_copy(multimesh *m, uint32_t count) {
    size_t stride = floats_per_instance(m);
    gd_packed kept = {0};
    gd_PackedFloat32Array_resize(&kept, (int64_t)(count * stride));
    float *to = gd.packed_float32_array_operator_index(&kept, 0);
    const float *from = floats_in(m, &m->buffer);
    for (size_t i = 0; i < m->count; i++) {
        if (!m->needed[i]) continue;
        memcpy(to, from + i * stride, stride * sizeof *to);
        to += stride;
    }
    // TAA would take a buffer that is rewritten in place for instances that have moved. It starts
    // afresh with a new one, which the renderer allocates only for another count.
    for (int64_t pass = 0; pass < 2; pass++)
        gd_RenderingServer_multimesh_allocate_data(m->copy, pass * count,
                                                   GD_RenderingServer_MULTIMESH_TRANSFORM_3D,
                                                   m->has_colours, m->has_custom_data, false);
    // The same box gives the same level of detail, visibility range and order of drawing.
    gd_RenderingServer_multimesh_set_custom_aabb(m->copy, &m->bounds);
    gd_RenderingServer_multimesh_set_buffer(m->copy, &kept);
    GD_FREE(PACKED_FLOAT32_ARRAY, &kept);
    memcpy(m->packed, m->needed, m->count * sizeof *m->packed);
    m->packed_count = count;
}

bool multimesh_repack(multimesh *m, gd_object node) {
    uint32_t count = 0;
    bool complete = m->copy != 0;
    for (uint32_t i = 0; i < m->count; i++) {
        count += m->needed[i];
        complete &= m->packed[i] || !m->needed[i];
    }
    uint32_t drawn = complete ? m->packed_count : m->count;
    if (count == 0 || (float)count > (1 - WORTHWHILE_SAVING) * (float)drawn) return complete;
    bool is_new = m->copy == 0;
    if (is_new) {
        m->copy = gd_RenderingServer_multimesh_create();
        gd_RenderingServer_multimesh_set_mesh(m->copy, m->mesh);
    }
    fill_copy(m, count);
    if (is_new) set_base(node, m->copy);
    return true;
}

void multimesh_unpack(multimesh *m, gd_object node) {
    set_base(node, gd_VisualInstance3D_get_base(node));
    gd_RenderingServer_free_rid(m->copy);
    m->copy = 0;
}

void multimesh_free(multimesh *m) {
    if (!m) return;
    multimesh_forget(m, 0);
    drop(&m->fetched);
    free(m);
}
