// Welding by stable radix sorts, which take linear time whatever the input.
#include "base/bits.h"
#include "base/list.h"
#include "base/sort.h"
#include "world/space.h"
#include "world/surfaces/soup.h"

typedef struct welding {
    hd_soup *soup;
    hd_ranked *order, *spare; // with room for the points, and for the triangles
    uint32_t *number_of;      // by point
    void *copy;               // of the points, or of the triangles
} welding;

static bool are_equal(const float a[3], const float b[3]) {
    return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

// Drops those with two equal corners.
static void drop_collapsed_triangles(hd_soup *soup) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < soup->triangle_count; i++) {
        const uint32_t *corner = soup->triangles[i].corner;
        const float *a = soup->points[corner[0]], *b = soup->points[corner[1]],
                    *c = soup->points[corner[2]];
        if (!are_equal(a, b) && !are_equal(b, c) && !are_equal(c, a))
            soup->triangles[count++] = soup->triangles[i];
    }
    soup->triangle_count = count;
}

// Puts the points that some triangle uses in `order`, and returns their count.
static uint32_t list_used_points(const welding *job) {
    const hd_soup *soup = job->soup;
    memset(job->number_of, 0, soup->point_count * sizeof *job->number_of);
    for (uint32_t i = 0; i < 3 * soup->triangle_count; i++)
        job->number_of[soup->triangles[i / 3].corner[i % 3]] = true;
    uint32_t count = 0;
    for (uint32_t i = 0; i < soup->point_count; i++) {
        if (job->number_of[i]) job->order[count++].item = i;
    }
    return count;
}

typedef struct morton_curve {
    const hd_soup *soup;
    hd_box box;
    double steps; // in a unit of length
} morton_curve;

// Its place along the curve, and then its z, y and x.
static uint32_t rank_of_point(const void *context, uint32_t item, int key) {
    const morton_curve *curve = context;
    const float *point = curve->soup->points[item];
    if (key > 0) return hd_rank_of(point[3 - key]);
    uint32_t code = 0;
    for (int axis = 0; axis < 3; axis++) {
        double step = (point[axis] - curve->box.min[axis]) * curve->steps;
        code |= hd_spread_by_three((uint32_t)step) << axis;
    }
    return code;
}

static void sort_points(const welding *job, uint32_t count) {
    morton_curve curve = {.soup = job->soup, .box = hd_no_box()};
    for (uint32_t i = 0; i < count; i++) {
        const float *point = job->soup->points[job->order[i].item];
        hd_box_take(&curve.box, (const double[3]){point[0], point[1], point[2]});
    }
    curve.steps = 1023 / hd_max(hd_box_longest_side(&curve.box), 1e-30);
    hd_sort_by_keys(&(hd_sort_keys){rank_of_point, &curve, 4}, job->order, count, job->spare);
}

// Keeps one of each distinct point that is used, in their order along the curve.
static void merge_points(const welding *job) {
    hd_soup *soup = job->soup;
    const uint32_t count = list_used_points(job);
    sort_points(job, count);
    float(*sorted)[3] = job->copy;
    for (uint32_t i = 0; i < count; i++)
        memcpy(sorted[i], soup->points[job->order[i].item], sizeof *sorted);
    soup->point_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (i == 0 || !are_equal(sorted[i], sorted[i - 1]))
            memcpy(soup->points[soup->point_count++], sorted[i], sizeof *sorted);
        job->number_of[job->order[i].item] = soup->point_count - 1;
    }
    for (uint32_t i = 0; i < 3 * soup->triangle_count; i++) {
        uint32_t *corner = &soup->triangles[i / 3].corner[i % 3];
        *corner = job->number_of[*corner];
    }
}

static hd_triangle from_least_corner(hd_triangle triangle) {
    const uint32_t *corner = triangle.corner;
    uint32_t least = corner[1] < corner[0];
    if (corner[2] < corner[least]) least = 2;
    return (hd_triangle){{corner[least], corner[(least + 1) % 3], corner[(least + 2) % 3]},
                         triangle.two_sided};
}

static uint32_t rank_of_triangle(const void *triangles, uint32_t item, int key) {
    return ((const hd_triangle *)triangles)[item].corner[key];
}

static void sort_triangles(const welding *job) {
    hd_soup *soup = job->soup;
    hd_triangle *before = job->copy;
    for (uint32_t i = 0; i < soup->triangle_count; i++) {
        before[i] = from_least_corner(soup->triangles[i]);
        job->order[i].item = i;
    }
    hd_sort_by_keys(&(hd_sort_keys){rank_of_triangle, before, 3}, job->order, soup->triangle_count,
                    job->spare);
    uint32_t count = 0;
    for (uint32_t i = 0; i < soup->triangle_count; i++) {
        const hd_triangle *next = &before[job->order[i].item];
        if (count &&
            !memcmp(soup->triangles[count - 1].corner, next->corner, sizeof next->corner)) {
            soup->triangles[count - 1].two_sided |= next->two_sided;
        } else {
            soup->triangles[count++] = *next;
        }
    }
    soup->triangle_count = count;
}

hd_status hd_soup_weld(const hd_allocator *allocator, hd_soup *soup) {
    uint32_t most = hd_maxu(soup->point_count, soup->triangle_count);
    const welding job = {
        soup, HD_NEW(allocator, hd_ranked, most), HD_NEW(allocator, hd_ranked, most),
        HD_NEW(allocator, uint32_t, soup->point_count), HD_NEW(allocator, hd_triangle, most)};
    bool whole = job.order && job.spare && job.number_of && job.copy;
    if (whole) {
        drop_collapsed_triangles(soup);
        merge_points(&job);
        sort_triangles(&job);
    }
    hd_release(allocator, job.order);
    hd_release(allocator, job.spare);
    hd_release(allocator, job.number_of);
    hd_release(allocator, job.copy);
    return whole ? HD_OK : HD_ERROR_MEMORY;
}
