#include "world/space.h"

#include "geometry/vector.h"

hd_transform hd_transform_compose(const hd_transform *outer, const hd_transform *inner) {
    hd_transform both;
    for (int axis = 0; axis < 3; axis++) {
        const double *row = outer->rows[axis];
        for (int from = 0; from < 4; from++) {
            both.rows[axis][from] = row[0] * inner->rows[0][from] + row[1] * inner->rows[1][from] +
                                    row[2] * inner->rows[2][from];
        }
        both.rows[axis][3] += row[3];
    }
    return both;
}

double hd_box_diagonal(const hd_box *box) {
    return hd_length(hd_sub(hd_vector_of(box->max), hd_vector_of(box->min)));
}

hd_box hd_box_of_points(const double *points, uint32_t count) {
    hd_box box = hd_no_box();
    for (size_t i = 0; i < count; i++) hd_box_take(&box, points + 3 * i);
    return box;
}

void hd_origin_within(const hd_box *box, double origin[3]) {
    for (int axis = 0; axis < 3; axis++) origin[axis] = floor(hd_box_middle(box, axis) + 0.5);
}
