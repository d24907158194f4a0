// The village of the default scene, and what moves round it.
#include "stage/catalogue.h"
#include "stage/valley.h"

enum {
    MAX_PLOTS = 400,
    STREET_TRIES = 600,
    HOUSE_TRIES = 1000,
    GARDEN_TRIES = 500,
    LORRIES = 14,
    BOATS = 9
};

static const double deck_height = VILLAGE_HEIGHT + 0.08;

// The circles of ground that are taken.
typedef struct plots {
    double circles[MAX_PLOTS][3]; // x, y and radius
    int count;
} plots;

static bool is_dry(const stage *stage, double x, double y, double radius) {
    for (int i = 0; i < 8; i++)
        if (terrain_height(&stage->ground, x + radius * cos(i * TURN / 8),
                           y + radius * sin(i * TURN / 8)) < VILLAGE_HEIGHT - 1.5)
            return false;
    return true;
}

static bool claim(plots *taken, const stage *stage, double x, double y, double radius) {
    if (taken->count == MAX_PLOTS || road_distance(x, y) < radius + 2.5 ||
        hypot(x, y) > WALL_RADIUS - radius - 5 || !is_dry(stage, x, y, radius))
        return false;
    for (int i = 0; i < taken->count; i++)
        if (hypot(x - taken->circles[i][0], y - taken->circles[i][1]) <
            radius + taken->circles[i][2])
            return false;
    double *circle = taken->circles[taken->count++];
    circle[0] = x;
    circle[1] = y;
    circle[2] = radius;
    return true;
}

static void place(stage *stage, uint32_t model, double x, double y, double z, double yaw,
                  vec3s tint) {
    APPEND(stage->objects, upright(model, (double[]){x, y, z}, yaw, xyz(1, 1, 1), tint));
}

static vec3s weathered(uint64_t *random) {
    return glms_vec3_broadcast(rollf(random, 0.88F, 1.05F));
}

static void add_houses(stage *stage, plots *taken, uint64_t *random) {
    static const uint32_t washes[] = {0xFFFFFF, 0xFFF2D8, 0xFFE2B0, 0xF8D8C8, 0xFFFFFF, 0xE4ECEC};
    static const struct {
        float half_width, half_length;
        int floors;
        uint32_t roof;
    } designs[] = {{4, 6, 2, 0x9C4C34},    {3.6F, 5, 1, 0xA8603C},    {4.3F, 5.6F, 3, 0x88402E},
                   {4.2F, 7, 2, 0x5C6470}, {3.4F, 4.6F, 2, 0xA85434}, {4.4F, 6.2F, 1, 0x80543E}};
    uint32_t first = stage->models.count;
    for (size_t i = 0; i < COUNT_OF(designs); i++)
        stage_add_model(stage, make_house(designs[i].half_width, designs[i].half_length,
                                          designs[i].floors, designs[i].roof));
    for (int i = 0; i < HOUSE_TRIES; i++) {
        // The first tries line the ring road, and the rest fill in behind.
        double angle = roll(random, 0, TURN);
        double radius = i < STREET_TRIES ? RING_ROAD_RADIUS + (i % 2 ? 12.5 : -12.5)
                                         : roll(random, 20, WALL_RADIUS);
        uint32_t design = pick(random, COUNT_OF(designs));
        double x = radius * cos(angle);
        double y = radius * sin(angle);
        if (!claim(taken, stage, x, y, designs[design].half_length + 1.6)) continue;
        double yaw = angle + (roll(random, 0, 1) < 0.6 ? TURN / 4 : 0);
        place(stage, first + design, x, y, VILLAGE_HEIGHT, yaw,
              linear_colour(washes[pick(random, COUNT_OF(washes))]));
    }
}

static void add_gardens(stage *stage, plots *taken, uint64_t *random) {
    for (int i = 0; i < GARDEN_TRIES; i++) {
        double x = roll(random, -WALL_RADIUS, WALL_RADIUS);
        double y = roll(random, -WALL_RADIUS, WALL_RADIUS);
        double height = roll(random, 8, 14);
        if (claim(taken, stage, x, y, 4))
            stage_add_tree(stage,
                           (tree){{x, y, VILLAGE_HEIGHT - 1},
                                  height,
                                  0.38 * height,
                                  0.022 * height,
                                  height / 2,
                                  true},
                           random);
    }
}

static bool wall_stands_at(const stage *stage, double angle) {
    double x = WALL_RADIUS * cos(angle);
    double y = WALL_RADIUS * sin(angle);
    return is_dry(stage, x, y, 6) && road_distance(x, y) > 9;
}

// It breaks for the river and the road, with a tower at each end and at intervals.
static void add_wall(stage *stage, uint64_t *random) {
    uint32_t wall = stage_add_model(stage, make_wall());
    uint32_t tower = stage_add_model(stage, make_tower());
    int count = (int)ceil(TURN * WALL_RADIUS / WALL_LENGTH);
    double step = TURN / count;
    for (int i = 0; i < count; i++) {
        double angle = i * step;
        if (!wall_stands_at(stage, angle)) continue;
        double x = WALL_RADIUS * cos(angle);
        double y = WALL_RADIUS * sin(angle);
        place(stage, wall, x, y, VILLAGE_HEIGHT, angle + TURN / 4, weathered(random));
        int toward_gap = wall_stands_at(stage, angle - step) - wall_stands_at(stage, angle + step);
        if (toward_gap == 0 && i % 9 != 4) continue;
        angle += 0.3 * step * toward_gap;
        place(stage, tower, WALL_RADIUS * cos(angle), WALL_RADIUS * sin(angle), VILLAGE_HEIGHT,
              angle, weathered(random));
    }
}

static void add_bridges(stage *stage, uint64_t *random) {
    uint32_t span = stage_add_model(stage, make_bridge_span());
    int count = (int)ceil(TURN * RING_ROAD_RADIUS / SPAN_LENGTH);
    for (int i = 0; i < count; i++) {
        double angle = i * TURN / count;
        double x = RING_ROAD_RADIUS * cos(angle);
        double y = RING_ROAD_RADIUS * sin(angle);
        // Neighbours overlap at the joint. A step of a centimetre keeps their decks from
        // flickering.
        if (!is_dry(stage, x, y, SPAN_LENGTH * 0.75))
            place(stage, span, x, y, deck_height - 0.01 * (i % 2), angle + TURN / 4,
                  weathered(random));
    }
}

void add_village(stage *stage, uint64_t *random) {
    const double church[] = {-52, 12};
    plots taken = {.circles = {{church[0], church[1], 19}}, .count = 1};
    place(stage, stage_add_model(stage, make_church()), church[0], church[1], VILLAGE_HEIGHT, -0.35,
          xyz(1, 1, 1));
    add_houses(stage, &taken, random);
    add_gardens(stage, &taken, random);
    add_wall(stage, random);
    add_bridges(stage, random);
}

static void add_vehicle(stage *stage, uint32_t model, vehicle route, int number) {
    static const uint32_t paints[] = {0xD84030, 0x3070C0, 0xF0B830, 0xF8F8F8, 0x309878};
    route.id = stage->objects.count;
    APPEND(stage->vehicles, route);
    place(stage, model, 0, 0, 0, 0, linear_colour(paints[(size_t)number % COUNT_OF(paints)]));
}

void add_traffic(stage *stage, uint64_t *random) {
    uint32_t lorry = stage_add_model(stage, make_lorry());
    uint32_t boat = stage_add_model(stage, make_boat());
    for (int i = 0; i < LORRIES; i++) {
        double lane = i % 2 ? 1 : -1;
        add_vehicle(stage, lorry,
                    (vehicle){.centre = {0, 0, deck_height},
                              .radius = RING_ROAD_RADIUS + 1.9 * lane,
                              .phase = (i + roll(random, 0, 1.2)) * TURN / LORRIES,
                              .speed = 9 * lane},
                    i);
    }
    for (int i = 0; i < BOATS; i++)
        add_vehicle(stage, boat,
                    (vehicle){.centre = {river_x(LAKE_Y), LAKE_Y, 0},
                              .radius = 50 + 13 * i,
                              .phase = roll(random, 0, TURN),
                              .speed = i % 2 ? 3 : -2.5},
                    i);
    stage_move_vehicles(stage, 0);
}
