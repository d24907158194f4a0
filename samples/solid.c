// Cuts a gateway through a wall, makes brushes of the result, and then looks and walks through it.
#include <hulldown/hulldown.h>
#include <hulldown/solid.h>

#include <stdio.h>
#include <stdlib.h>

static hd_error error;

static void check(hd_status status) {
    if (status == HD_OK) return;
    fprintf(stderr, "%s\n", error.message);
    exit(1);
}

static hd_solid *box_solid(hd_box box) {
    static const uint32_t triangles[36] = {0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5, 0, 1, 5, 0, 5, 4,
                                           2, 6, 7, 2, 7, 3, 0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6};
    double points[8 * 3];
    for (int i = 0; i < 8 * 3; i++) points[i] = (i / 3 >> i % 3 & 1 ? box.max : box.min)[i % 3];
    hd_mesh mesh = {
        .points = points, .point_count = 8, .triangles = triangles, .triangle_count = 12};
    hd_solid *solid;
    check(hd_solid_create(&mesh, &(hd_solid_options){.error = &error}, &solid));
    return solid;
}

typedef struct triangle_list {
    double points[1024 * 3];
    uint32_t point_count;
} triangle_list;

static void add_triangles(void *context, const hd_polygon *polygon) {
    triangle_list *list = context;
    for (uint32_t i = 2; i < polygon->corner_count && list->point_count + 3 <= 1024; i++) {
        const uint32_t fan[3] = {0, i - 1, i};
        for (int k = 0; k < 9; k++) {
            list->points[3 * list->point_count + (uint32_t)k] =
                polygon->corners[3 * fan[k / 3] + (uint32_t)k % 3];
        }
        list->point_count += 3;
    }
}

int main(void) {
    // A model. An engine would take its triangles from a vertex buffer instead.
    hd_solid *wall = box_solid((hd_box){{-10, 0, 0}, {10, 1, 6}});
    hd_solid *gateway = box_solid((hd_box){{-1, -1, -1}, {1, 2, 3}}), *gate;
    check(hd_solid_combine(wall, HD_DIFFERENCE, gateway, &(hd_solid_options){.error = &error},
                           &gate));
    static triangle_list list;
    hd_solid_visit(gate, add_triangles, &list);

    // Its brushes, once for each distinct model.
    hd_mesh mesh = {.points = list.points,
                    .point_count = list.point_count,
                    .triangle_count = list.point_count / 3};
    hd_brush_set set;
    check(hd_brushes_from_mesh(&(hd_mesh_brushes_desc){.mesh = mesh, .error = &error}, &set));
    printf("%u brushes fill %.0f%% of the gate\n", set.count, 100 * set.filled);

    hd_model model = {
        .bounds = hd_solid_describe(gate).bounds, .brushes = set.brushes, .brush_count = set.count};
    hd_transform place = {{{1, 0, 0, 0}, {0, 1, 0, 20}, {0, 0, 1, 0}}};
    hd_world *world;
    check(hd_world_create(&(hd_world_desc){.objects = {.transforms = &place, .count = 1},
                                           .models = &model,
                                           .model_count = 1,
                                           .error = &error},
                          &world));

    // The world that is culled answers a game's questions too.
    const hd_query query = {.error = &error};
    const double eye[3] = {0, 0, 1.7};
    bool ahead, aside;
    check(hd_world_line_of_sight(world, eye, (double[]){0, 40, 1.7}, &query, &ahead));
    check(hd_world_line_of_sight(world, eye, (double[]){9, 40, 1.7}, &query, &aside));
    printf("ahead is %s, and aside is %s\n", ahead ? "clear" : "hidden",
           aside ? "clear" : "hidden");

    hd_body walker = {.centre = {-8, 18, 1}, .half_size = {0, 0, 0.5}, .radius = 0.4};
    hd_slide slide;
    check(hd_world_slide(world, &walker, (double[]){4, 4, 0}, &query, &slide));
    printf("a walker slides along the wall to %.2f, %.2f\n", slide.position[0], slide.position[1]);

    hd_world_destroy(world);
    hd_brush_set_release(&set);
    hd_solid_destroy(gate);
    hd_solid_destroy(gateway);
    hd_solid_destroy(wall);
    return ahead && !aside && slide.contact_count == 1 ? 0 : 1;
}
