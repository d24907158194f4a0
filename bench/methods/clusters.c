#include "methods/clusters.h"

#include "support/oracle/must.h"
#include "support/oracle/soup.h"
#include "support/oracle/vector.h"

#include <string.h>

typedef struct piece {
    facet triangle;
    double area, middle[3];
    double key; // what a run is being sorted by
} piece;

static piece piece_of(facet triangle) {
    double(*corners)[3] = triangle.corners, sides[2][3], normal[3];
    subtract3(corners[1], corners[0], sides[0]);
    subtract3(corners[2], corners[0], sides[1]);
    cross3(sides[0], sides[1], normal);
    piece made = {.triangle = triangle, .area = sqrt(dot3(normal, normal)) / 2};
    for (int k = 0; k < 3; k++)
        made.middle[k] = (corners[0][k] + corners[1][k] + corners[2][k]) / 3;
    return made;
}

static double largest_area(const soup *model) {
    double largest = 0;
    for (uint32_t k = 0; k < model->count; k++)
        largest = greater(largest, piece_of(model->facets[k]).area);
    return largest;
}

// No less than the most by which a transform multiplies an area.
static double area_scale(const hd_transform *transform) {
    double squares = 0;
    for (int k = 0; k < 3; k++) squares += dot3(transform->rows[k], transform->rows[k]);
    return squares / 2;
}

// Counts the large triangles of every instance, and lists them unless `pieces` is null.
static size_t gather(const hd_scene *level, const soup *models, double least_area, piece *pieces) {
    double *largest = must_allocate(level->model_count, sizeof *largest);
    for (uint32_t i = 0; i < level->model_count; i++) largest[i] = largest_area(&models[i]);
    size_t count = 0;
    for (uint32_t i = 0; i < level->instance_count; i++) {
        uint32_t index = level->instance_models[i];
        if (largest[index] * area_scale(&level->transforms[i]) <= least_area) continue;
        const soup *model = &models[index];
        for (uint32_t k = 0; k < model->count; k++) {
            piece next = piece_of(facet_placed(&model->facets[k], &level->transforms[i]));
            if (next.area <= least_area) continue;
            if (pieces) pieces[count] = next;
            count++;
        }
    }
    free(largest);
    return count;
}

static uint32_t weld(cluster *group, const double corner[3], const double centre[3]) {
    float *point = group->points[group->point_count];
    for (int k = 0; k < 3; k++) point[k] = (float)(corner[k] - centre[k]);
    for (uint32_t i = 0; i < group->point_count; i++) {
        const float *known = group->points[i];
        if (known[0] == point[0] && known[1] == point[1] && known[2] == point[2]) return i;
    }
    return group->point_count++;
}

static void add_cluster(cluster_set *set, const piece *pieces, size_t count,
                        const double centre[3]) {
    cluster group = {.points = must_allocate(3 * count, sizeof *group.points),
                     .triangles = must_allocate(6 * count, sizeof *group.triangles)};
    hd_box bounds = empty_box();
    double area = 0;
    for (const piece *one = pieces; one < pieces + count; one++) {
        uint32_t *front = group.triangles + 3 * (size_t)group.triangle_count;
        for (int k = 0; k < 3; k++) {
            front[k] = front[5 - k] = weld(&group, one->triangle.corners[k], centre);
            box_include(&bounds, one->triangle.corners[k]);
        }
        group.triangle_count += one->triangle.two_sided ? 2 : 1;
        area += one->area;
    }
    group.width = (float)sqrt(area);
    set->bounds[set->count] = bounds;
    set->all[set->count++] = group;
}

static int by_key(const void *a, const void *b) {
    double left = ((const piece *)a)->key, right = ((const piece *)b)->key;
    return (left > right) - (left < right);
}

static void sort_along_longest_side(piece *pieces, size_t count) {
    hd_box span = empty_box();
    for (size_t i = 0; i < count; i++) box_include(&span, pieces[i].middle);
    int axis = 0;
    for (int k = 1; k < 3; k++)
        if (span.max[k] - span.min[k] > span.max[axis] - span.min[axis]) axis = k;
    for (size_t i = 0; i < count; i++) pieces[i].key = pieces[i].middle[axis];
    qsort(pieces, count, sizeof *pieces, by_key);
}

// Halves the pieces again and again, between whole clusters.
static cluster_set divide(piece *pieces, size_t count, uint32_t size, const double centre[3]) {
    cluster_set set = {.all = must_allocate(count / size + 1, sizeof *set.all),
                       .bounds = must_allocate(count / size + 1, sizeof *set.bounds)};
    size_t waiting[64] = {count}; // the lengths of the runs that are left, the first last
    for (int depth = count > 0; depth;) {
        size_t run = waiting[--depth], half = (run + size - 1) / size / 2 * size;
        if (half) {
            sort_along_longest_side(pieces, run);
            waiting[depth++] = run - half;
            waiting[depth++] = half;
        } else {
            add_cluster(&set, pieces, run, centre);
            pieces += run;
        }
    }
    return set;
}

cluster_set clusters_of(const bench_scene *scene, double least_area, uint32_t size) {
    const hd_scene *level = &scene->loaded;
    soup *models = must_allocate(level->model_count, sizeof *models);
    for (uint32_t i = 0; i < level->model_count; i++)
        models[i] = soup_of(level->models[i].surfaces, level->models[i].surface_count);
    size_t count = gather(level, models, least_area, NULL);
    piece *pieces = must_allocate(count, sizeof *pieces);
    gather(level, models, least_area, pieces);
    cluster_set set = divide(pieces, count, size, scene->centre);
    for (uint32_t i = 0; i < level->model_count; i++) free(models[i].facets);
    free(models);
    free(pieces);
    return set;
}

void clusters_free(cluster_set *set) {
    for (uint32_t i = 0; i < set->count; i++) {
        free(set->all[i].points);
        free(set->all[i].triangles);
    }
    free(set->all);
    free(set->bounds);
}
