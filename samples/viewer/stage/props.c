// Rocks, buildings and vehicles, from convex blocks. The big blocks carry the brushes.
#include "stage/catalogue.h"

enum {
    STONE = 0x9A8E78,
    DARK_STONE = 0x787060,
    TILE = 0x9C4C34,
    TIMBER = 0x54392A,
    GLASS = 0x2A3442,
    PLASTER = 0xF4EEE2,
};

static const float detail_metres = 600; // windows and battlements show within this
static const float foundation = -3;     // walls go this far into the ground, for slopes

static model detailed(void) {
    return (model){.lod_distances = {detail_metres}};
}

// A box about the z axis.
static block slab(float half_x, float half_y, float bottom, float top) {
    return box_block(xyz(-half_x, -half_y, bottom), xyz(half_x, half_y, top));
}

static block moved(block shape, float x, float y, float z) {
    for (uint32_t i = 0; i < 2 * shape.count; i++)
        shape.rings[i % 2][i / 2] = glms_vec3_add(shape.rings[i % 2][i / 2], xyz(x, y, z));
    return shape;
}

static block column(uint32_t sides, float bottom, float top, float low_radius, float high_radius) {
    return column_block(sides, xyz(0, 0, bottom), top - bottom, (float[]){low_radius, high_radius});
}

model make_rock(uint64_t seed) {
    model rock = {0};
    for (int i = 0; i < 3; i++) {
        float size = i ? rollf(&seed, 0.4F, 0.65F) : 1;
        vec3s place = xyz(i ? rollf(&seed, -1, 1) : 0, i ? 1.5F - (float)i : 0, 0);
        vec3s axis = xyz(rollf(&seed, -1, 1), rollf(&seed, -1, 1), 0.7F);
        float tilt = rollf(&seed, 0.3F, 0.7F);
        block halves[] = {column(5, -0.9F, 0.3F, 0.75F, 1), column(5, 0.3F, 0.85F, 1, 0.5F)};
        for (int half = 0; half < 2; half++) {
            for (uint32_t k = 0; k < 10; k++) {
                vec3s *corner = &halves[half].rings[k % 2][k / 2];
                *corner = glms_vec3_muladds(glms_vec3_rotate(*corner, tilt, axis), size, place);
            }
            model_add_block(&rock, halves[half], tinted(0x7C7870), i ? SHAPE : OCCLUDER);
        }
    }
    return rock;
}

// The gables and two slopes over a body of the given size, with the ridge along y.
static void add_roof(model *house, float half_x, float half_y, float eaves, uint32_t srgb) {
    float ridge = eaves + half_x * 0.95F;
    const float gable[][2] = {{-half_x, eaves}, {half_x, eaves}, {0, ridge}};
    model_add_block(house, extruded_block(gable, 3, -half_y, half_y), tinted(PLASTER), OCCLUDER);
    for (int side = -1; side <= 1; side += 2) {
        float x = (float)side * (half_x + 0.7F);
        float z = eaves - 0.665F;
        const float slope[][2] = {{0, ridge}, {x, z}, {x, z + 0.35F}, {0, ridge + 0.35F}};
        model_add_block(house, extruded_block(slope, 4, -half_y - 0.6F, half_y + 0.6F), plain(srgb),
                        SHAPE);
    }
}

// Each window is one bar right through the body, which shows on both sides.
static void add_windows(model *house, float half_x, float half_y, float sill, float height) {
    const float spacing = 2.7F;
    for (int axis = 0; axis < 2; axis++) {
        int count = (int)(2 * (axis ? half_x : half_y) / spacing);
        for (int i = 0; i < count; i++) {
            float along = ((float)i - (float)(count - 1) / 2) * spacing;
            block bar = axis ? moved(slab(0.45F, half_y + 0.05F, 0, height), along, 0, sill)
                             : moved(slab(half_x + 0.05F, 0.45F, 0, height), 0, along, sill);
            model_add_block(house, bar, plain(GLASS), DETAIL);
        }
    }
}

model make_house(float half_width, float half_length, int floors, uint32_t roof_srgb) {
    const float storey = 2.9F;
    float x = half_width;
    float y = half_length;
    float eaves = storey * (float)floors + 0.5F;
    model house = detailed();
    model_add_block(&house, slab(x, y, foundation, eaves), tinted(PLASTER), OCCLUDER);
    add_roof(&house, x, y, eaves, roof_srgb);
    model_add_block(&house, moved(slab(0.45F, 0.45F, eaves, eaves + x + 0.9F), x / 3, y / 2, 0),
                    plain(DARK_STONE), SHAPE);
    model_add_block(&house, slab(x + 0.1F, y + 0.1F, foundation, 0.6F), plain(DARK_STONE), DETAIL);
    model_add_block(&house, slab(0.55F, y + 0.14F, 0, 2.2F), plain(TIMBER), DETAIL);
    model_add_block(&house, slab(0.4F, y + 0.05F, eaves + 0.7F, eaves + 1.7F), plain(GLASS),
                    DETAIL);
    for (int floor = 0; floor < floors; floor++) {
        float z = storey * (float)floor;
        add_windows(&house, x, y, z + 1.2F, 1.25F);
        model_add_block(&house, slab(x + 0.08F, y + 0.08F, z + storey, z + storey + 0.22F),
                        plain(TIMBER), DETAIL);
    }
    return house;
}

model make_church(void) {
    const float tower_y = -15;
    model church = detailed();
    model_add_block(&church, slab(6.5F, 13, foundation, 11), tinted(PLASTER), OCCLUDER);
    add_roof(&church, 6.5F, 13, 11, TILE);
    add_windows(&church, 6.5F, 13, 4, 4.5F);
    const struct {
        block block;
        uint32_t colour;
        role role;
    } tower[] = {
        {slab(3.6F, 3.6F, foundation, 27), PLASTER, OCCLUDER},
        {column(8, 27, 44, 4.6F, 0.05F), 0x4E8676, OCCLUDER},
        {slab(4, 4, 26.4F, 27.1F), STONE, SHAPE},
        {slab(3.8F, 3.8F, 18, 18.5F), STONE, DETAIL},
        {slab(0.8F, 3.7F, 21, 24.6F), GLASS, DETAIL},
        {slab(3.7F, 0.8F, 21, 24.6F), GLASS, DETAIL},
        {slab(1.1F, 3.7F, 0, 3.8F), TIMBER, DETAIL},
    };
    for (size_t i = 0; i < COUNT_OF(tower); i++)
        model_add_block(&church, moved(tower[i].block, 0, tower_y, 0), plain(tower[i].colour),
                        tower[i].role);
    return church;
}

model make_wall(void) {
    const float half = WALL_LENGTH / 2;
    model wall = detailed();
    // Longer than its place, so that its brush overlaps the next one's round a bend.
    model_add_block(&wall, slab(half + 0.3F, 1, foundation, 6.5F), tinted(STONE), OCCLUDER);
    model_add_block(&wall, slab(half, 1.2F, 5.7F, 6.1F), tinted(DARK_STONE), DETAIL);
    for (int i = -2; i <= 2; i++)
        model_add_block(&wall, moved(slab(0.7F, 1, 6.5F, 7.6F), (float)i * WALL_LENGTH / 5, 0, 0),
                        tinted(STONE), DETAIL);
    return wall;
}

model make_tower(void) {
    model tower = detailed();
    model_add_block(&tower, column(12, foundation, 13, 4.3F, 3.8F), tinted(STONE), OCCLUDER);
    model_add_block(&tower, column(12, 12, 14.5F, 4.4F, 4.4F), tinted(STONE), SHAPE);
    model_add_block(&tower, column(12, 14.5F, 22, 5.1F, 0.05F), plain(TILE), OCCLUDER);
    model_add_block(&tower, slab(0.3F, 3.9F, 8.5F, 10.3F), plain(GLASS), DETAIL);
    model_add_block(&tower, slab(3.9F, 0.3F, 8.5F, 10.3F), plain(GLASS), DETAIL);
    return tower;
}

model make_bridge_span(void) {
    enum {
        VOUSSOIRS = 10
    };
    const float half = SPAN_LENGTH / 2;
    const float width = 4.4F;
    const float opening = half - 1.2F;
    const float spring = -5.2F;
    const float soffit = -1;
    model span = {0};
    model_add_block(&span, slab(half + 0.3F, width, soffit, 0), tinted(STONE), OCCLUDER);
    for (int side = -1; side <= 1; side += 2) {
        float s = (float)side;
        model_add_block(&span,
                        moved(slab(0.7F, width + 0.5F, -12, soffit), s * (half - 0.5F), 0, 0),
                        tinted(DARK_STONE), OCCLUDER);
        model_add_block(&span, moved(slab(half + 0.2F, 0.3F, -0.2F, 1), 0, s * width, 0),
                        tinted(STONE), OCCLUDER);
    }
    for (int i = 0; i < VOUSSOIRS; i++) {
        float outline[4][2];
        for (int end = 0; end < 2; end++) {
            float angle = (float)(TURN / 2 * (i + end) / VOUSSOIRS);
            outline[end][0] = outline[3 - end][0] = opening * cosf(angle);
            outline[end][1] = spring + (soffit - 0.1F - spring) * sinf(angle);
            outline[3 - end][1] = soffit;
        }
        model_add_block(&span, extruded_block((const float(*)[2])outline, 4, -width, width),
                        tinted(STONE), SHAPE);
    }
    return span;
}

model make_lorry(void) {
    static const float cab[][2] = {
        {1.2F, 0.6F}, {3.2F, 0.6F}, {3.2F, 1.7F}, {2.7F, 2.6F}, {1.2F, 2.6F}};
    static const float glass[][2] = {{1.7F, 1.75F}, {3.22F, 1.75F}, {2.83F, 2.45F}, {1.7F, 2.45F}};
    static const float wheel[][2] = {{0.5F, 0.3F},  {0.5F, 0.7F},  {0.2F, 1},  {-0.2F, 1},
                                     {-0.5F, 0.7F}, {-0.5F, 0.3F}, {-0.2F, 0}, {0.2F, 0}};
    model lorry = detailed();
    model_add_block(&lorry, moved(slab(2.1F, 1.15F, 0.9F, 3.2F), -1, 0, 0), tinted(PLASTER),
                    OCCLUDER);
    model_add_block(&lorry, extruded_block(cab, 5, -1.05F, 1.05F), plain(PLASTER), OCCLUDER);
    model_add_block(&lorry, extruded_block(glass, 4, -1.07F, 1.07F), plain(GLASS), DETAIL);
    for (int i = 0; i < 4; i++)
        model_add_block(&lorry,
                        moved(extruded_block(wheel, 8, -0.2F, 0.2F), i / 2 ? 2.1F : -1.9F,
                              i % 2 ? 0.98F : -0.98F, 0),
                        plain(0x222222), DETAIL);
    return lorry;
}

model make_boat(void) {
    static const float deck[][2] = {
        {4.5F, 0}, {1.5F, 1.4F}, {-3.5F, 1.1F}, {-3.5F, -1.1F}, {1.5F, -1.4F}};
    static const float mainsail[][2] = {{0.6F, 1.8F}, {0.6F, 11}, {-3.8F, 1.8F}};
    static const float jib[][2] = {{4.3F, 1.2F}, {0.9F, 9.5F}, {1.1F, 1.5F}};
    block hull = {.count = COUNT_OF(deck)};
    for (uint32_t i = 0; i < hull.count; i++) {
        hull.rings[0][i] = xyz(deck[i][0] * 0.7F, deck[i][1] * 0.7F, -0.4F);
        hull.rings[1][i] = xyz(deck[i][0], deck[i][1], 0.9F);
    }
    model boat = {0};
    model_add_block(&boat, hull, tinted(PLASTER), OCCLUDER);
    model_add_block(&boat, moved(slab(0.08F, 0.08F, 0, 11.3F), 0.7F, 0, 0), plain(TIMBER), SHAPE);
    model_add_block(&boat, extruded_block(mainsail, 3, -0.03F, 0.03F), plain(0xFFFFFF), SHAPE);
    model_add_block(&boat, extruded_block(jib, 3, -0.03F, 0.03F), plain(0xFFFFFF), SHAPE);
    return boat;
}

model make_crate(void) {
    model crate = {0};
    model_add_block(&crate, box_block(xyz(0, 0, 0), xyz(1, 1, 1)), tinted(PLASTER), SHAPE);
    return crate;
}
