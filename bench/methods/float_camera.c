#include "methods/float_camera.h"

#include "support/oracle/vector.h"

float_camera float_camera_of(const hd_camera *camera, const double centre[3]) {
    lens exact = lens_of(camera);
    double eye[3];
    subtract3(camera->origin, centre, eye);
    float_camera from;
    for (int i = 0; i < FRUSTUM_PLANES; i++) {
        const double *plane = exact.planes[i];
        double length = sqrt(dot3(plane, plane));
        for (int k = 0; k < 3; k++) from.planes[i][k] = (float)(plane[k] / length);
        from.planes[i][3] = (float)((plane[3] - dot3(plane, eye)) / length);
    }
    for (int k = 0; k < 3; k++) {
        from.eye[k] = (float)eye[k];
        from.x[k] = (float)exact.x[k];
        from.y[k] = (float)exact.y[k];
        from.w[k] = (float)exact.w[k];
        for (int i = 0; i < 3; i++) from.rays[k][i] = (float)exact.inverse[k][i];
    }
    ray corner = lens_ray(&exact, (spot){1, 1});
    from.near_reach = (float)(corner.start * sqrt(dot3(corner.direction, corner.direction)));
    return from;
}
