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

// Points each corner to the first of the points that equal it, and leaves those first ones in
// `order`. Returns their count.
static uint32_t merge_equal_points(const welding *job) {
    hd_soup *soup = job->soup;
    hd_ranked *order = job->order;
    for (uint32_t i = 0; i < soup->point_count; i++) order[i].item = i;
    for (int axis = 0; axis < 3; axis++) {
        for (uint32_t i = 0; i < soup->point_count; i++)
            order[i].rank = hd_rank_of(soup->points[order[i].item][axis]);
        hd_sort_ranked(order, soup->point_count, job->spare);
    }
    uint32_t count = 0;
    for (uint32_t i = 0; i < soup->point_count; i++) {
        const float *point = soup->points[order[i].item];
        const float *last = soup->points[order[count ? count - 1 : 0].item];
        if (!count || point[0] != last[0] || point[1] != last[1] || point[2] != last[2])
            order[count++] = order[i];
        job->number_of[order[i].item] = order[count - 1].item;
    }
    return count;
}

static void renumber_corners(const welding *job) {
    hd_soup *soup = job->soup;
    uint32_t count = 0;
    for (uint32_t i = 0; i < soup->triangle_count; i++) {
        hd_triangle triangle = soup->triangles[i];
        uint32_t *corner = triangle.corner;
        for (int k = 0; k < 3; k++) corner[k] = job->number_of[corner[k]];
        if (corner[0] != corner[1] && corner[1] != corner[2] && corner[2] != corner[0])
            soup->triangles[count++] = triangle;
    }
    soup->triangle_count = count;
}

static uint32_t drop_unused_points(const welding *job, uint32_t count) {
    const hd_soup *soup = job->soup;
    memset(job->number_of, 0, soup->point_count * sizeof *job->number_of);
    for (uint32_t i = 0; i < 3 * soup->triangle_count; i++)
        job->number_of[soup->triangles[i / 3].corner[i % 3]] = true;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (job->number_of[job->order[i].item]) job->order[kept++] = job->order[i];
    }
    return kept;
}

// Numbers the first `count` points in `order` along a Morton curve.
static void number_points(const welding *job, uint32_t count) {
    hd_soup *soup = job->soup;
    hd_box box = hd_no_box();
    for (uint32_t i = 0; i < count; i++) {
        const float *point = soup->points[job->order[i].item];
        hd_box_take(&box, (const double[3]){point[0], point[1], point[2]});
    }
    double steps = 1023 / hd_max(hd_box_longest_side(&box), 1e-30);
    for (uint32_t i = 0; i < count; i++) {
        const float *point = soup->points[job->order[i].item];
        uint32_t code = 0;
        for (int axis = 0; axis < 3; axis++)
            code |= hd_spread_by_three((uint32_t)((point[axis] - box.min[axis]) * steps)) << axis;
        job->order[i].rank = code;
    }
    hd_sort_ranked(job->order, count, job->spare);

    float(*before)[3] = memcpy(job->copy, soup->points, soup->point_count * sizeof *soup->points);
    for (uint32_t i = 0; i < count; i++) {
        job->number_of[job->order[i].item] = i;
        memcpy(soup->points[i], before[job->order[i].item], sizeof *soup->points);
    }
    soup->point_count = count;
}

static hd_triangle from_least_corner(hd_triangle triangle) {
    const uint32_t *corner = triangle.corner;
    uint32_t least = corner[1] < corner[0];
    if (corner[2] < corner[least]) least = 2;
    return (hd_triangle){{corner[least], corner[(least + 1) % 3], corner[(least + 2) % 3]},
                         triangle.two_sided};
}

static void sort_triangles(const welding *job) {
    hd_soup *soup = job->soup;
    hd_triangle *before = job->copy;
    for (uint32_t i = 0; i < soup->triangle_count; i++) {
        before[i] = from_least_corner(soup->triangles[i]);
        job->order[i].item = i;
    }
    for (int k = 2; k >= 0; k--) {
        for (uint32_t i = 0; i < soup->triangle_count; i++)
            job->order[i].rank = before[job->order[i].item].corner[k];
        hd_sort_ranked(job->order, soup->triangle_count, job->spare);
    }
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
        uint32_t distinct = merge_equal_points(&job);
        renumber_corners(&job);
        number_points(&job, drop_unused_points(&job, distinct));
        renumber_corners(&job);
        sort_triangles(&job);
    }
    hd_release(allocator, job.order);
    hd_release(allocator, job.spare);
    hd_release(allocator, job.number_of);
    hd_release(allocator, job.copy);
    return whole ? HD_OK : HD_ERROR_MEMORY;
}
