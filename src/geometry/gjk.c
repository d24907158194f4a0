#include "geometry/gjk.h"

#include "geometry/simplex.h"

// The face of the larger simplex that is nearest to the origin. It always includes the new point.
static hd_gjk simplex_with(const hd_gjk *old, hd_vector point) {
    hd_gjk best = {.nearest = point, .distance_squared = hd_dot(point, point)};
    int kept = 0;
    int all = (1 << old->count) - 1;
    // If the nearest point lies among all of them, no subset can do better.
    for (int subset = all; subset > 0 && kept != all; subset--) {
        hd_vector edges[3];
        double dots[3];
        int count = 0;
        for (int i = 0; i < old->count; i++) {
            if (!(subset >> i & 1)) continue;
            edges[count] = hd_sub(old->points[i], point);
            dots[count] = -hd_dot(edges[count], point);
            count++;
        }
        hd_vector offset;
        if (!hd_solve_in_simplex(edges, dots, count, &offset)) continue;
        hd_vector nearest = hd_add(point, offset);
        if (hd_dot(nearest, nearest) >= best.distance_squared) continue;
        best.nearest = nearest;
        best.distance_squared = hd_dot(nearest, nearest);
        kept = subset;
    }
    best.points[best.count++] = point;
    for (int i = 0; i < old->count; i++) {
        if (kept >> i & 1) best.points[best.count++] = old->points[i];
    }
    return best;
}

bool hd_gjk_step(hd_gjk *gjk, hd_vector point) {
    hd_gjk next = simplex_with(gjk, point);
    if (next.count == 4) {
        *gjk = (hd_gjk){0};
        return false;
    }
    if (gjk->count > 0 && next.distance_squared >= gjk->distance_squared) return false;
    *gjk = next;
    return true;
}

hd_vector hd_gjk_precise_nearest(const hd_gjk *gjk) {
    if (gjk->count < 2) return gjk->nearest;
    hd_vector corner = gjk->points[0], edge = hd_sub(gjk->points[1], corner);
    if (gjk->count == 2)
        return hd_scale(hd_cross(edge, hd_cross(corner, edge)), 1 / hd_dot(edge, edge));
    hd_vector normal = hd_cross(edge, hd_sub(gjk->points[2], corner));
    return hd_scale(normal, hd_dot(corner, normal) / hd_dot(normal, normal));
}
