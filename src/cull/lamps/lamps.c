// A lamp's casters, in two searches of its reach. The first draws what the player may see there
// into a cube map round the lamp, and the second keeps what lies between the lamp and that.
#include "base/float_state.h"
#include "cull/exempt.h"
#include "cull/lamps/search.h"
#include "cull/queries/last_cull.h"
#include "cull/shadows/ground_fit.h"

#include <hulldown/lamps.h>

// With z up.
typedef struct lighting {
    const hd_view *player;
    double position[3], range, margin;
    hd_vector axis;
    double cone_cosine, cone_sine;
    bool is_spot;
    double grain; // no box that is shorter is taken apart
    hd_receiver_cube *cube;
    bool lit; // so far
} lighting;

static hd_status check_number(const char *name, double value, double least, double most,
                              hd_error *error) {
    if (value >= least && value <= most) return HD_OK;
    return HD_FAIL(error, HD_ERROR_ARGUMENT, "lamp.%s is %g; expected %g to %g", name, value, least,
                   most);
}

static hd_status check_lamp(const hd_lamp *lamp, hd_error *error) {
    static const char *const places[] = {"position[0]", "position[1]", "position[2]"};
    for (int i = 0; i < 3; i++) {
        HD_TRY(check_number(places[i], lamp->position[i], -HD_MAX_COORDINATE, HD_MAX_COORDINATE,
                            error));
    }
    HD_TRY(check_number("range", lamp->range, 1e-3, HD_MAX_COORDINATE, error));
    HD_TRY(check_number("cone_degrees", lamp->cone_degrees, 0, 180, error));
    HD_TRY(check_number("margin_metres", lamp->margin_metres, 0, HD_MAX_COORDINATE, error));
    if (lamp->cone_degrees == 0 || isnormal(hd_length(hd_vector_of(lamp->direction)))) return HD_OK;
    return HD_FAIL(error, HD_ERROR_ARGUMENT,
                   "lamp.direction is (%g, %g, %g); expected a finite direction",
                   lamp->direction[0], lamp->direction[1], lamp->direction[2]);
}

static lighting lighting_of(const hd_view *player, const hd_lamp *lamp, hd_receiver_cube *cube) {
    // More than doubles round by, anywhere in a world.
    const double least_margin = 1e-5;
    double way[3], cone = lamp->cone_degrees * (HD_PI / 180);
    hd_turn_point(player->world->up, lamp->direction, way);
    lighting light = {.player = player,
                      .range = lamp->range,
                      .margin = lamp->margin_metres + least_margin,
                      .cone_cosine = cos(cone),
                      .cone_sine = sin(cone),
                      .is_spot = lamp->cone_degrees > 0,
                      .cube = cube};
    light.grain = lamp_grain_part * (light.range + light.margin);
    if (light.is_spot) light.axis = hd_unit(hd_vector_of(way));
    hd_turn_point(player->world->up, lamp->position, light.position);
    return light;
}

// Whether a box, from the lamp, may come within `spare` of what it lights.
static bool is_in_reach(const lighting *light, const hd_box *box, double spare) {
    if (hd_box_distance(box) > light->range + spare) return false;
    if (!light->is_spot) return true;
    hd_vector centre = hd_lerp(hd_vector_of(box->min), hd_vector_of(box->max), 0.5);
    double aside = hd_length(hd_cross(centre, light->axis));
    double outside = aside * light->cone_cosine - hd_dot(centre, light->axis) * light->cone_sine;
    return outside <= hd_box_diagonal(box) / 2 + spare;
}

// Whether a box, from the lamp, covers too few cells to be worth opening.
static bool looks_small(const hd_box *box) {
    return hd_box_longest_side(box) <= lamp_node_radians * hd_box_distance(box);
}

static bool is_fine_ground(const lighting *light, const hd_box *box) {
    return hd_max(hd_box_side(box, 0), hd_box_side(box, 1)) <= light->grain;
}

// A box in world space, as it may be drawn and from the lamp.
static hd_box from_lamp(const lighting *light, const hd_box *box, hd_box_role role) {
    if (role != HD_BOX_OF_GROUND) return hd_box_from(box, light->position);
    const hd_view *player = light->player;
    hd_box drawn = hd_no_box();
    for (uint32_t i = 0; i < player->record->eye_count; i++) {
        hd_box its = hd_drawn_ground(player->world, &player->settings,
                                     player->record->eyes[i].frustum.eye, box);
        hd_box_join(&drawn, &its);
    }
    return hd_box_from(&drawn, light->position);
}

static bool player_may_see(const lighting *light, const hd_box *from_lamp) {
    const double *at = light->position;
    hd_box box = hd_box_from(from_lamp, (const double[]){-at[0], -at[1], -at[2]});
    for (uint32_t i = 0; i < light->player->record->eye_count; i++) {
        if (hd_ask_box(light->player, &light->player->record->eyes[i], &box)) return true;
    }
    return false;
}

// Cuts a box, from the lamp, to the lamp's reach. Returns whether it may hold a new receiver.
static bool may_receive(const lighting *light, hd_box *box, hd_culling culling) {
    if (!is_in_reach(light, box, light->margin)) return false;
    for (int i = 0; i < 3; i++) {
        box->min[i] = hd_max(box->min[i], -light->range - light->margin);
        box->max[i] = hd_min(box->max[i], light->range + light->margin);
    }
    if (light->lit && hd_cube_holds(light->cube, box)) return false;
    return culling != HD_CULL_FULLY || player_may_see(light, box);
}

static void receive(lighting *light, const hd_box *box) {
    hd_add_receiver(light->cube, box);
    light->lit = true;
}

// Adds the parts of a box, from the lamp, that may be seen.
static void receive_in_parts(lighting *light, hd_box box, hd_culling culling) {
    if (!may_receive(light, &box, culling)) return;
    int axis = hd_longest_axis(hd_sub(hd_vector_of(box.max), hd_vector_of(box.min)));
    if (hd_box_side(&box, axis) <= light->grain) {
        receive(light, &box);
        return;
    }
    hd_box low = box, high = box;
    low.max[axis] = high.min[axis] = hd_box_middle(&box, axis);
    // The farther half first, which may leave the nearer nothing to add.
    bool high_first = low.max[axis] > 0;
    receive_in_parts(light, high_first ? high : low, culling);
    receive_in_parts(light, high_first ? low : high, culling);
}

static hd_search_step judge_receiver(void *context, const hd_box *bounds, hd_box_role role,
                                     hd_culling culling) {
    lighting *light = context;
    hd_box box = from_lamp(light, bounds, role);
    if (role == HD_BOX_OF_OBJECT || (role == HD_BOX_OF_GROUND && is_fine_ground(light, bounds))) {
        receive_in_parts(light, box, culling);
        return HD_TAKE;
    }
    if (role == HD_BOX_OF_BRANCH)
        return is_in_reach(light, &box, light->margin) ? HD_OPEN : HD_PASS_BY;
    if (!may_receive(light, &box, culling)) return HD_PASS_BY;
    // A node may be empty just where it is seen, so it takes an object to light the lamp.
    if (role != HD_BOX_OF_NODE || !light->lit || !looks_small(&box)) return HD_OPEN;
    receive(light, &box);
    return HD_TAKE;
}

static hd_search_step judge_caster(void *context, const hd_box *bounds, hd_box_role role,
                                   hd_culling culling) {
    (void)culling;
    const lighting *light = context;
    hd_box box = from_lamp(light, bounds, role);
    // Light that strays is never farther than the margin from a straight line to its receiver.
    for (int i = 0; i < 3; i++) {
        box.min[i] -= light->margin;
        box.max[i] += light->margin;
    }
    if (!is_in_reach(light, &box, light->margin) || !hd_may_shade(light->cube, &box))
        return HD_PASS_BY;
    bool whole = role == HD_BOX_OF_GROUND ? is_fine_ground(light, bounds) : looks_small(&box);
    return whole ? HD_TAKE : HD_OPEN;
}

static void find_receivers(lighting *light, bool in_the_air) {
    memset(light->cube, 0, sizeof *light->cube);
    if (in_the_air) {
        double reach = light->range + light->margin;
        receive_in_parts(light, (hd_box){{-reach, -reach, -reach}, {reach, reach, reach}},
                         HD_CULL_FULLY);
        // What shows through walls is all that is left.
        if (light->player->last_rules.least_culling == HD_CULL_FULLY) return;
    }
    hd_search_world(&(hd_search){light->player->world, &light->player->last_rules, judge_receiver,
                                 light, NULL});
}

static void list_casters(hd_view *view, lighting *light, hd_visible *casters) {
    hd_worker *worker = view->workers[0];
    hd_rules rules = hd_rules_from(&view->settings, &light->player->last_rules);
    if (view->has_lod_camera) rules = hd_rules_in_view(view, &view->settings, NULL, 0);
    const hd_rules viewer = {.eye = {light->position[0], light->position[1], light->position[2]}};
    if (light->lit) {
        hd_search_world(&(hd_search){view->world, &rules, judge_caster, light, worker});
        hd_mark_exempt(view->world, &rules, NULL, worker);
    }
    hd_write_lists(view, &view->lists, &rules, &viewer, &view->lists.room, (hd_written){0},
                   casters);
    hd_worker_clear(view->world, worker);
}

static hd_status cull_lamp(hd_view *view, const hd_view *player, const hd_lamp *lamp,
                           hd_visible *casters, bool *lit) {
    if (casters) *casters = (hd_visible){0};
    if (lit) *lit = true;
    if (!view) return HD_ERROR_ARGUMENT;
    hd_error *error = &view->error;
    if (!player || !lamp)
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s is null", player ? "lamp" : "player");
    if (!casters) return HD_FAIL(error, HD_ERROR_ARGUMENT, "casters is null");
    if (player == view || player->world != view->world)
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "view and player must be two views of one world");
    if (hd_check_last_cull(player, error) != HD_OK) {
        hd_prefix_error(error, "player: ");
        return HD_ERROR_ARGUMENT;
    }
    HD_TRY(check_lamp(lamp, error));

    hd_forget_last_cull(view);
    lighting light = lighting_of(player, lamp, &view->receivers);
    find_receivers(&light, lamp->lights_air);
    list_casters(view, &light, casters);
    if (lit) *lit = light.lit;
    return HD_OK;
}

hd_status hd_cull_lamp(hd_view *view, const hd_view *player, const hd_lamp *lamp,
                       hd_visible *casters, bool *lit) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, cull_lamp(view, player, lamp, casters, lit));
}
