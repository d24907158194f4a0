// Trees at three levels of detail. Each level's trunk holds the cylinder that is the tree's brush.
#include "stage/catalogue.h"

// Nearer switches draw fewer triangles, and are easier to see.
static const float tree_lod_metres[MAX_LODS - 1] = {220, 800};

static model bare_tree(uint32_t bark) {
    static const uint32_t sides[MAX_LODS] = {8, 4, 3};
    model tree = {.lod_distances = {tree_lod_metres[0], tree_lod_metres[1]}};
    for (int lod = 0; lod < MAX_LODS; lod++) {
        mesh *mesh = &tree.lods[lod];
        uint32_t n = sides[lod];
        // The flats, not the corners, must clear the brush.
        float corner = 1.03F / cosf((float)(TURN / 2 / n));
        block trunk = column_block(n, xyz(0, 0, 0), 1, (float[]){corner, corner});
        for (uint32_t i = 0; i < 2 * n; i++) {
            vec3s at = trunk.rings[i / n][i % n];
            paint skin = {glms_vec3_scale(linear_colour(bark), i < n ? 1 : 0.5F), 0};
            mesh_add_vertex(mesh, (vertex){at, glms_vec3_normalize(xyz(at.x, at.y, 0)), skin, 1});
        }
        for (uint32_t i = 0; i < n; i++) {
            uint32_t next = (i + 1) % n;
            mesh_add_triangle(mesh, i, next, n + next);
            mesh_add_triangle(mesh, i, n + next, n + i);
            if (i < 2) continue;
            mesh_add_triangle(mesh, 0, i, i - 1);
            mesh_add_triangle(mesh, n, n + i - 1, n + i);
        }
    }
    return tree;
}

static uint32_t add_leaf(mesh *mesh, vec3s at, vec3s normal, float brightness) {
    float reach = hypotf(at.x, at.y) / CROWN_RADIUS;
    if (reach > 1) at = xyz(at.x / reach, at.y / reach, at.z);
    at.z = fminf(at.z, 1);
    paint leaf = {glms_vec3_broadcast(brightness), 1};
    return mesh_add_vertex(mesh, (vertex){at, glms_vec3_normalize(normal), leaf, 0});
}

// One whorl of a conifer's branches.
typedef struct whorl {
    uint32_t points;
    float bottom, top, radius;
    float notch; // how far every second point is drawn in
    bool underside;
} whorl;

static void add_whorl(mesh *mesh, whorl shape, uint64_t *random) {
    float light = 0.7F + 0.5F * shape.bottom; // the lower branches stand in the others' shade
    uint32_t apex = add_leaf(mesh, xyz(0, 0, shape.top), xyz(0, 0, 1), shape.top < 1 ? 0.4F : 1.2F);
    float phase = rollf(random, 0, (float)TURN);
    for (uint32_t i = 0; i < shape.points; i++) {
        float angle = phase + (float)(TURN * i / shape.points);
        float notch = i % 2 ? shape.notch : 0;
        float radius = shape.radius * (1 - notch) * rollf(random, 0.85F, 1.05F);
        float z =
            shape.bottom + (shape.top - shape.bottom) * (notch * 0.45F + rollf(random, 0, 0.12F));
        vec3s out = xyz(cosf(angle), sinf(angle), 0.5F);
        add_leaf(mesh, xyz(radius * out.x, radius * out.y, z), out, light * (1.15F - 1.3F * notch));
    }
    vec3s heart = xyz(0, 0, 0.7F * shape.bottom + 0.3F * shape.top);
    uint32_t hub = shape.underside ? add_leaf(mesh, heart, xyz(0, 0, -1), 0.25F) : 0;
    for (uint32_t i = 0; i < shape.points; i++) {
        uint32_t a = apex + 1 + i;
        uint32_t b = apex + 1 + (i + 1) % shape.points;
        mesh_add_triangle(mesh, apex, a, b);
        if (shape.underside) mesh_add_triangle(mesh, hub, b, a);
    }
}

model make_conifer(uint64_t seed) {
    static const struct {
        uint32_t whorls, points;
        float notch, overlap;
    } levels[MAX_LODS] = {{10, 14, 0.38F, 2.3F}, {5, 7, 0, 1.9F}, {1, 5, 0, 1}};
    const float lowest = 0.19F;

    model tree = bare_tree(0x6B5140);
    for (int lod = 0; lod < MAX_LODS; lod++) {
        float pitch = (1 - lowest) / ((float)levels[lod].whorls - 1 + levels[lod].overlap * 0.8F);
        for (uint32_t i = 0; i < levels[lod].whorls; i++) {
            float bottom = lowest + pitch * (float)i;
            float taper = powf((1 - bottom) / (1 - lowest), 0.9F);
            bool last = i + 1 == levels[lod].whorls;
            add_whorl(&tree.lods[lod],
                      (whorl){levels[lod].points, bottom,
                              last ? 1 : bottom + pitch * levels[lod].overlap, CROWN_RADIUS * taper,
                              levels[lod].notch, lod == 0},
                      &seed);
        }
    }
    return tree;
}

// A rough ball of leaves.
typedef struct clump {
    vec3s centre;
    float radius;
    uint32_t rings, sides;
} clump;

static const vec3s crown_centre = {{0, 0, 0.6F}};
static const float crown_stretch = 1.9F; // broad trees are planted wide, which rounds them again

static uint32_t add_clump_leaf(mesh *mesh, const clump *shape, vec3s out, uint64_t *random) {
    vec3s offset = glms_vec3_scale(out, shape->radius * rollf(random, 0.8F, 1.25F));
    vec3s at = glms_vec3_add(shape->centre, xyz(offset.x, offset.y, offset.z * crown_stretch));
    // Lit partly as one mass, which is how a crown looks from any distance.
    vec3s normal = glms_vec3_muladds(glms_vec3_sub(at, crown_centre), 6, out);
    float light = 0.35F + 0.8F * at.z + 0.15F * out.z;
    return add_leaf(mesh, at, normal, light * rollf(random, 0.8F, 1.15F));
}

static void add_clump(mesh *mesh, clump shape, uint64_t *random) {
    uint32_t n = shape.sides;
    uint32_t top = add_clump_leaf(mesh, &shape, xyz(0, 0, 1), random);
    uint32_t bottom = add_clump_leaf(mesh, &shape, xyz(0, 0, -1), random);
    uint32_t first = bottom + 1;
    for (uint32_t i = 0; i < shape.rings * n; i++) {
        uint32_t ring = i / n;
        float down = (float)(TURN / 2 * (ring + 1) / (shape.rings + 1));
        float round = (float)(TURN * (i % n + 0.5 * ring) / n);
        vec3s out = xyz(sinf(down) * cosf(round), sinf(down) * sinf(round), cosf(down));
        uint32_t here = add_clump_leaf(mesh, &shape, out, random);
        uint32_t next = first + ring * n + (i + 1) % n;
        mesh_add_triangle(mesh, ring ? next - n : top, here, next);
        mesh_add_triangle(mesh, ring + 1 < shape.rings ? here + n : bottom, next, here);
    }
}

// Sets clumps on a spiral over the crown.
static void add_clumps(mesh *mesh, uint32_t count, clump each, uint64_t *random) {
    const float golden_angle = 2.39996F;
    float orbit = CROWN_RADIUS - each.radius * 0.9F;
    for (uint32_t i = 0; i < count; i++) {
        float z = 0.95F - 1.65F * (float)i / (float)(count - 1);
        float out = sqrtf(1 - z * z) * orbit * rollf(random, 0.75F, 1.1F);
        float angle = golden_angle * (float)i;
        vec3s offset = xyz(out * cosf(angle), out * sinf(angle), z * orbit * crown_stretch);
        each.centre = glms_vec3_add(crown_centre, offset);
        add_clump(mesh, each, random);
    }
}

model make_broadleaf(uint64_t seed) {
    model tree = bare_tree(0x7D6A58);
    add_clump(&tree.lods[0], (clump){crown_centre, 0.135F, 2, 6}, &seed);
    add_clumps(&tree.lods[0], 56, (clump){.radius = 0.045F, .rings = 1, .sides = 5}, &seed);
    add_clumps(&tree.lods[1], 11, (clump){.radius = 0.098F, .rings = 1, .sides = 5}, &seed);
    add_clump(&tree.lods[2], (clump){crown_centre, 0.185F, 2, 4}, &seed);
    return tree;
}
