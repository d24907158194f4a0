// The little double-precision algebra that the oracle needs; cglm has only floats.
#ifndef HD_ORACLE_VECTOR_H
#define HD_ORACLE_VECTOR_H

#include <hulldown/shapes.h>

#include <math.h>

// Unlike fmin and fmax, these compile to one instruction.
static inline double lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double greater(double a, double b) {
    return a > b ? a : b;
}

static inline double dot3(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double affine3(const double row[4], const double point[3]) {
    return dot3(row, point) + row[3];
}

static inline void subtract3(const double a[3], const double b[3], double out[3]) {
    for (int i = 0; i < 3; i++) out[i] = a[i] - b[i];
}

static inline void cross3(const double a[3], const double b[3], double out[3]) {
    for (int i = 0; i < 3; i++)
        out[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

static inline double determinant3(const double a[3], const double b[3], const double c[3]) {
    double across[3];
    cross3(b, c, across);
    return dot3(a, across);
}

// Inverts the matrix whose rows start with `a`, `b` and `c`.
static inline void invert3(const double *a, const double *b, const double *c, double out[3][3]) {
    double columns[3][3];
    cross3(b, c, columns[0]);
    cross3(c, a, columns[1]);
    cross3(a, b, columns[2]);
    double determinant = dot3(a, columns[0]);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) out[i][j] = columns[j][i] / determinant;
}

static inline hd_box empty_box(void) {
    return (hd_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline void box_include(hd_box *box, const double point[3]) {
    for (int i = 0; i < 3; i++) {
        box->min[i] = lesser(box->min[i], point[i]);
        box->max[i] = greater(box->max[i], point[i]);
    }
}

static inline void box_corner(const hd_box *box, unsigned corner, double out[3]) {
    for (unsigned i = 0; i < 3; i++) out[i] = corner >> i & 1 ? box->max[i] : box->min[i];
}

// The up axis, and the level axis that is not x.
static inline int up_axis(hd_up up) {
    return up == HD_UP_Y ? 1 : 2;
}

static inline int row_axis(hd_up up) {
    return up == HD_UP_Y ? 2 : 1;
}

#endif
