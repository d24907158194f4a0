// The sphere of a point set is found by pivoting, after Gärtner, "Fast and Robust Smallest
// Enclosing Balls" (1999): keep the few points that fix the sphere, and swap in the farthest other.
#include "geometry/sphere.h"

#include "geometry/simplex.h"

#include <float.h>

// Up to four points, and their smallest sphere, which passes through all of them.
typedef struct basis {
    hd_vector points[4];
    int count;
    hd_vector centre;
    double radius_squared;
} basis;

static float rounded_up(double radius) {
    return (float)(radius * (1 + (double)FLT_EPSILON));
}

static hd_vector store_centre(hd_vector centre, float sphere[4]) {
    sphere[0] = (float)centre.x;
    sphere[1] = (float)centre.y;
    sphere[2] = (float)centre.z;
    return hd_rounded_to_floats(centre);
}

// A sphere through some points is their smallest if its centre lies among them. The largest such
// sphere over all subsets encloses the whole set, so no test of containment can be misjudged.
static basis basis_with(const basis *old, hd_vector pivot) {
    basis best = {.points = {pivot}, .count = 1, .centre = pivot};
    for (int subset = 1; subset < 1 << old->count && subset != 15; subset++) {
        basis trial = {.points = {pivot}, .count = 1};
        hd_vector edges[3];
        double dots[3];
        for (int i = 0; i < old->count; i++) {
            if (!(subset >> i & 1)) continue;
            hd_vector edge = hd_sub(old->points[i], pivot);
            edges[trial.count - 1] = edge;
            dots[trial.count - 1] = hd_dot(edge, edge) / 2;
            trial.points[trial.count++] = old->points[i];
        }
        hd_vector offset;
        if (!hd_solve_in_simplex(edges, dots, trial.count - 1, &offset)) continue;
        trial.centre = hd_add(pivot, offset);
        trial.radius_squared = hd_dot(offset, offset);
        if (trial.radius_squared > best.radius_squared) best = trial;
    }
    return best;
}

static hd_vector farthest_from(hd_vector centre, const float (*points)[3], uint32_t count) {
    uint32_t farthest = 0;
    double most = 0;
    for (uint32_t i = 0; i < count; i++) {
        hd_vector offset = hd_sub(hd_vector_of_floats(points[i]), centre);
        double distance_squared = hd_dot(offset, offset);
        farthest = distance_squared > most ? i : farthest;
        most = hd_max(most, distance_squared);
    }
    return hd_vector_of_floats(points[farthest]);
}

void hd_sphere_of_points(const float (*points)[3], uint32_t count, float sphere[4]) {
    hd_vector first = hd_vector_of_floats(points[0]);
    basis current = {.points = {first}, .count = 1, .centre = first};
    for (;;) {
        basis next = basis_with(&current, farthest_from(current.centre, points, count));
        if (next.radius_squared <= current.radius_squared) break;
        current = next;
    }
    hd_vector centre = store_centre(current.centre, sphere);
    sphere[3] = rounded_up(hd_length(hd_sub(farthest_from(centre, points, count), centre)));
}

void hd_sphere_of_box(const float min[3], const float max[3], float sphere[4]) {
    double reach[3];
    for (int axis = 0; axis < 3; axis++) {
        // Adding zero drops the sign of a zero, on which SSE's and NEON's minima disagree.
        sphere[axis] = (min[axis] + max[axis]) * 0.5F + 0.0F;
        reach[axis] = hd_max((double)max[axis] - sphere[axis], (double)sphere[axis] - min[axis]);
    }
    sphere[3] = rounded_up(hd_length(hd_vector_of(reach)));
}

void hd_sphere_join(const float a[4], const float b[4], float joined[4]) {
    hd_vector from = hd_vector_of_floats(a);
    hd_vector to = hd_vector_of_floats(b);
    double radius[2] = {a[3], b[3]};
    double distance = hd_length(hd_sub(to, from));
    // The share of the way from a to b. It is clamped where one sphere holds the other.
    double share = (distance + radius[1] - radius[0]) / (2 * distance + DBL_MIN);
    share = hd_clamp(share, 0, 1);
    hd_vector centre = store_centre(hd_add(from, hd_scale(hd_sub(to, from), share)), joined);
    joined[3] = rounded_up(hd_max(hd_length(hd_sub(from, centre)) + radius[0],
                                  hd_length(hd_sub(to, centre)) + radius[1]));
}
