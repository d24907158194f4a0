// What Qhull makes of a solid set of points.
#ifndef HD_TESTS_GEOMETRY_QHULL_TRUTH_H
#define HD_TESTS_GEOMETRY_QHULL_TRUTH_H

#include <criterion/criterion.h>
#include <libqhull_r/qhull_ra.h>

typedef struct true_hull {
    double volume;
    uint32_t corner_count;
} true_hull;

static inline true_hull ask_qhull(double *points, uint32_t count) {
    qhT state;
    qhT *qh = &state;
    char options[] = "qhull FA C-1e-11 Pp";
    qh_zero(qh, stderr);
    cr_assert_eq(qh_new_qhull(qh, 3, (int)count, points, False, options, NULL, stderr), 0);
    true_hull truth = {qh->totvol, (uint32_t)qh->num_vertices};
    int unfreed[2];
    qh_freeqhull(qh, False);
    qh_memfreeshort(qh, &unfreed[0], &unfreed[1]);
    return truth;
}

#endif
