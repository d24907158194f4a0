#include "tree/item.h"

#include "geometry/sphere.h"

#include <cglm/util.h>
#include <float.h>

static hd_vector centre_of(const hd_tree_item *item) {
    return hd_scale(hd_add(hd_vector_of_floats(item->min), hd_vector_of_floats(item->max)), 0.5);
}

void hd_item_sphere(const hd_tree_item *item, float sphere[4]) {
    if (item->point_count > 0) {
        hd_sphere_of_points(item->points, item->point_count, sphere);
        return;
    }
    hd_sphere_of_box(item->min, item->max, sphere);
    if (item->radius > 0) {
        double moved = hd_length(hd_sub(hd_vector_of_floats(sphere), centre_of(item)));
        sphere[3] = (float)((item->radius + moved) * (1 + (double)FLT_EPSILON));
    }
}

hd_vector hd_item_support(const hd_tree_item *item, hd_vector direction) {
    if (item->point_count > 0) {
        return hd_vector_of_floats(
            item->points[hd_farthest_along(item->points, item->point_count, direction)]);
    }
    if (item->radius > 0) return hd_add(centre_of(item), hd_scale(direction, item->radius));
    return (hd_vector){(direction.x > 0 ? item->max : item->min)[0],
                       (direction.y > 0 ? item->max : item->min)[1],
                       (direction.z > 0 ? item->max : item->min)[2]};
}

void hd_bound_items(const hd_tree_item *items, uint32_t count, float box[2][3]) {
    for (int axis = 0; axis < 3; axis++) {
        float low = items[0].min[axis];
        float high = items[0].max[axis];
        for (uint32_t i = 1; i < count; i++) {
            low = glm_min(low, items[i].min[axis]);
            high = glm_max(high, items[i].max[axis]);
        }
        box[0][axis] = low;
        box[1][axis] = high;
    }
}
