#include "world/surfaces/packing.h"

#include "world/space.h"

#include <string.h>

// In the order that a cluster keeps them.
typedef enum edge_class {
    RIM,
    BORDER,
    CREASE, // between two faces of the cluster
    UNSTORED
} edge_class;

// A panel is a face with this part of all the area. The rest of a closed piece is its edging and
// its trim, which are not worth drawing if the panels make this part.
static const double least_panel_part = 0.08, only_panels_part = 0.7;

enum {
    MOST_PANEL_TRIANGLES = 96,
    // No cluster takes more: three words for each vertex, three for each face with its share of
    // the head, and one for each rim, edge and triangle.
    MOST_CLUSTER_WORDS = 6 * HD_CLUSTER_ITEMS + 4 * HD_CLUSTER_FACES,
    NOT_PLACED = 0xFF
};

typedef struct packing {
    const hd_clustering *cut;
    const hd_soup *soup;
    const uint32_t *twin;
    bool *on_border;   // by point
    uint8_t *place_of; // by point: in the cluster at hand, or NOT_PLACED
    uint32_t *rim_of;  // by half-edge, once the first of its two clusters is packed
    uint32_t rim_count;
    double least_panel_area;

    // The cluster at hand.
    const uint32_t *faces;
    uint32_t face_count;
    uint32_t triangles[HD_CLUSTER_ITEMS], triangle_count;
    uint32_t points[HD_CLUSTER_ITEMS], point_count;
    uint32_t edges[HD_CLUSTER_ITEMS], edge_count;
} packing;

static const hd_face *face_at(const packing *job, uint32_t edge) {
    return &job->cut->faces.items[job->cut->face_of[edge / 3]];
}

static edge_class class_of(const packing *job, uint32_t edge) {
    uint32_t twin = job->twin[edge];
    if (twin == HD_NONE) return BORDER;
    if (face_at(job, twin)->cluster != face_at(job, edge)->cluster) return RIM;
    return face_at(job, edge) < face_at(job, twin) ? CREASE : UNSTORED;
}

static uint32_t edge_at(const packing *job, uint32_t index) {
    return 3 * job->triangles[index / 3] + index % 3;
}

static void list_triangles(packing *job) {
    job->triangle_count = 0;
    for (uint32_t i = 0; i < job->face_count; i++) {
        const hd_face *face = &job->cut->faces.items[job->faces[i]];
        for (uint32_t k = 0; k < face->count; k++)
            job->triangles[job->triangle_count++] = job->cut->triangles[face->first + k];
    }
}

// Each returns how many it has added.

static uint8_t list_points(packing *job, bool on_border) {
    uint32_t before = job->point_count;
    for (uint32_t i = 0; i < 3 * job->triangle_count; i++) {
        uint32_t point = hd_edge_start(job->soup, edge_at(job, i));
        if (job->place_of[point] != NOT_PLACED || job->on_border[point] != on_border) continue;
        job->place_of[point] = (uint8_t)job->point_count;
        job->points[job->point_count++] = point;
    }
    return (uint8_t)(job->point_count - before);
}

static uint8_t list_edges(packing *job, edge_class wanted) {
    uint32_t before = job->edge_count;
    for (uint32_t i = 0; i < 3 * job->triangle_count; i++) {
        if (class_of(job, edge_at(job, i)) == wanted)
            job->edges[job->edge_count++] = edge_at(job, i);
    }
    return (uint8_t)(job->edge_count - before);
}

static hd_surface_cluster list_parts(packing *job) {
    hd_surface_cluster head = {.face_count = (uint8_t)job->face_count};
    job->point_count = job->edge_count = 0;
    list_triangles(job);
    head.border_vertex_count = list_points(job, true);
    list_points(job, false);
    head.rim_count = list_edges(job, RIM);
    head.border_count = list_edges(job, BORDER);
    list_edges(job, CREASE);
    head.vertex_count = (uint8_t)job->point_count;
    head.edge_count = (uint8_t)job->edge_count;
    head.triangle_count = (uint8_t)job->triangle_count;
    return head;
}

static void pack_faces(const packing *job, hd_surface_cluster *cluster,
                       const hd_cluster_parts *parts) {
    hd_vector sum = {0, 0, 0};
    for (uint32_t i = 0; i < job->face_count; i++) {
        const hd_face *face = &job->cut->faces.items[job->faces[i]];
        hd_vector weighted = hd_vector_of_floats(face->weighted_normal);
        hd_vector normal = hd_scale(hd_unit_or_zero(weighted), HD_NORMAL_ZERO - 1);
        double offset = 0;
        for (int axis = 0; axis < 3; axis++) {
            double rounded = round(hd_along(normal, axis));
            parts->normal[axis][i] = (uint16_t)(HD_NORMAL_ZERO + rounded);
            offset += rounded * face->centre[axis];
        }
        parts->offset[i] = (float)offset;
        cluster->two_sided |= job->soup->triangles[job->cut->triangles[face->first]].two_sided << i;
        cluster->panels |= (uint32_t)(hd_length(weighted) >= job->least_panel_area) << i;
        sum = hd_add(sum, weighted);
    }
    for (int axis = 0; axis < 3; axis++)
        cluster->normal[axis] = (float)hd_along(hd_unit_or_zero(sum), axis);
}

static void pack_edges(packing *job, const hd_surface_cluster *cluster,
                       const hd_cluster_parts *parts) {
    for (uint32_t i = 0; i < job->edge_count; i++) {
        uint32_t edge = job->edges[i], twin = job->twin[edge];
        bool is_crease = i >= (uint32_t)cluster->rim_count + cluster->border_count;
        uint32_t from = job->place_of[hd_edge_start(job->soup, edge)],
                 to = job->place_of[hd_edge_end(job->soup, edge)];
        uint32_t left = face_at(job, edge)->place,
                 right = is_crease ? face_at(job, twin)->place : HD_NO_FACE;
        parts->edges[i] = from << 8 * HD_FROM_VERTEX | to << 8 * HD_TO_VERTEX |
                          left << 8 * HD_LEFT_FACE | right << 8 * HD_RIGHT_FACE;
        if (i >= cluster->rim_count) continue;
        // The lowest bit tells the two directions apart.
        bool first = face_at(job, edge)->cluster < face_at(job, twin)->cluster;
        parts->rims[i] = job->rim_of[edge] = first ? 2 * job->rim_count++ : job->rim_of[twin] + 1;
    }
}

// Returns the word after it.
static uint32_t *pack_cluster(packing *job, hd_surface_cluster *cluster, hd_cluster_leaf *leaf) {
    *cluster = list_parts(job);
    hd_cluster_parts parts = hd_parts_of(cluster);
    memset(cluster + 1, 0, (size_t)((char *)parts.end - (char *)(cluster + 1)));
    pack_faces(job, cluster, &parts);
    pack_edges(job, cluster, &parts);
    for (uint32_t i = 0; i < job->triangle_count; i++) {
        uint32_t triangle = job->triangles[i];
        for (int k = 0; k < 3; k++)
            parts.triangles[i].corner[k] = job->place_of[job->soup->triangles[triangle].corner[k]];
        parts.triangles[i].face = (uint8_t)face_at(job, 3 * triangle)->place;
        leaf->piece_size = hd_maxf(leaf->piece_size, job->cut->mesh->piece_size[triangle]);
    }
    cluster->slab[0] = INFINITY;
    cluster->slab[1] = -INFINITY;
    for (uint32_t i = 0; i < job->point_count; i++) {
        const float *point = job->soup->points[job->points[i]];
        for (int axis = 0; axis < 3; axis++) parts.coordinate[axis][i] = point[axis];
        float along =
            (float)hd_dot(hd_vector_of_floats(cluster->normal), hd_vector_of_floats(point));
        cluster->slab[0] = hd_minf(cluster->slab[0], along);
        cluster->slab[1] = hd_maxf(cluster->slab[1], along);
        hd_box_take(&leaf->bounds, (const double[3]){point[0], point[1], point[2]});
        job->place_of[job->points[i]] = NOT_PLACED;
    }
    return parts.end;
}

static hd_status pack_all(const hd_allocator *allocator, packing *job, hd_indices *words,
                          hd_cluster_leaf *leaves) {
    const hd_clustering *cut = job->cut;
    memset(job->place_of, NOT_PLACED, job->soup->point_count);
    for (uint32_t edge = 0; edge < 3 * job->soup->triangle_count; edge++) {
        if (job->twin[edge] != HD_NONE) continue;
        job->on_border[hd_edge_start(job->soup, edge)] = true;
        job->on_border[hd_edge_end(job->soup, edge)] = true;
    }
    for (uint32_t i = 0, first = 0; i < cut->ends.count; first = cut->ends.items[i++]) {
        HD_TRY(HD_RESERVE(allocator, *words, MOST_CLUSTER_WORDS));
        job->faces = cut->members + first;
        job->face_count = cut->ends.items[i] - first;
        leaves[i] = (hd_cluster_leaf){.bounds = hd_no_box(), .place = words->count};
        uint32_t *end =
            pack_cluster(job, (hd_surface_cluster *)(words->items + words->count), &leaves[i]);
        words->count = (uint32_t)(end - words->items);
    }
    return HD_OK;
}

// Returns the least area of a panel.
static double find_panels(const hd_clustering *cut, hd_stored_surface *surface) {
    const hd_face *faces = cut->faces.items;
    double area = 0, in_panels = 0;
    for (uint32_t i = 0; i < cut->faces.count; i++)
        area += hd_length(hd_vector_of_floats(faces[i].weighted_normal));
    uint32_t triangles = 0;
    for (uint32_t i = 0; i < cut->faces.count; i++) {
        double own = hd_length(hd_vector_of_floats(faces[i].weighted_normal));
        if (own < least_panel_part * area) continue;
        in_panels += own;
        triangles += faces[i].count;
    }
    bool closed = true;
    for (uint32_t edge = 0; edge < 3 * cut->mesh->soup->triangle_count; edge++)
        closed &= cut->mesh->twin[edge] != HD_NONE;
    // A frame joins open meshes by their borders, and that would miss some faces of an assembly.
    if (triangles > MOST_PANEL_TRIANGLES || (!closed && in_panels < area)) return INFINITY;
    surface->panel_triangles = triangles;
    surface->only_panels = in_panels >= only_panels_part * area;
    return least_panel_part * area;
}

hd_status hd_pack_clusters(const hd_allocator *allocator, const hd_clustering *cut,
                           hd_stored_surface *surface, hd_cluster_leaf *leaves) {
    const hd_soup *soup = cut->mesh->soup;
    packing job = {.cut = cut,
                   .soup = soup,
                   .twin = cut->mesh->twin,
                   .least_panel_area = find_panels(cut, surface),
                   .on_border = HD_NEW_ZEROED(allocator, bool, soup->point_count),
                   .place_of = HD_NEW(allocator, uint8_t, soup->point_count),
                   .rim_of = HD_NEW(allocator, uint32_t, 3 * (size_t)soup->triangle_count)};
    hd_indices words = {0};
    if (job.on_border && job.place_of && job.rim_of &&
        pack_all(allocator, &job, &words, leaves) == HD_OK) {
        surface->clusters =
            HD_NEW_ZEROED(allocator, uint32_t, (size_t)words.count + HD_CLUSTER_SLACK_WORDS);
    }
    if (surface->clusters && words.items)
        memcpy(surface->clusters, words.items, words.count * sizeof *words.items);
    surface->cluster_words = words.count;
    surface->cluster_count = cut->ends.count;
    surface->triangle_count = soup->triangle_count;
    surface->rim_count = job.rim_count;
    hd_release(allocator, words.items);
    hd_release(allocator, job.on_border);
    hd_release(allocator, job.place_of);
    hd_release(allocator, job.rim_of);
    return surface->clusters ? HD_OK : HD_ERROR_MEMORY;
}
