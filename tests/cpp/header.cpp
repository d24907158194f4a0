// The C++ header. Each test counts the library's memory, so an owner that fails to free is seen.
#include <hulldown/hulldown.hpp>

#include <criterion/criterion.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <new>
#include <vector>

namespace {

size_t live_bytes;
constexpr std::align_val_t widest_alignment{64};

hd_world_desc counted_desc() {
    hd_world_desc desc{};
    desc.jobs.threads = 1;
    desc.allocator.allocate = [](void *, size_t size, size_t) {
        live_bytes += size;
        return operator new(size, widest_alignment, std::nothrow);
    };
    desc.allocator.release = [](void *, void *block, size_t size) {
        live_bytes -= size;
        operator delete(block, widest_alignment);
    };
    return desc;
}

void expect_all_freed() {
    cr_expect_eq(live_bytes, 0);
}

hd_camera looking(double heading) {
    hd_pose pose{};
    pose.heading = heading;
    hd_camera camera{};
    cr_assert_eq(hd_camera_from_pose(&pose, &camera, nullptr), HD_OK);
    return camera;
}

using Ids = std::vector<uint32_t>;

template <typename List> Ids sorted(const List &list) {
    Ids all(list.begin(), list.end());
    std::sort(all.begin(), all.end());
    return all;
}

enum class Kind : uint16_t {
    oak,
    pine
};

struct Vector {
    float x, y, z;
};

struct Entity {
    const char *name;
    int32_t id;
};

struct Tree : Entity {
    Kind kind;
    hd_box box;
    std::array<Vector, 2> float_box;
    hd_cylinder trunk;
    bool solid;
    hd_mover mover;
};

Tree tree_at(int32_t id, Kind kind, float y, float radius) {
    return {{"tree", id},
            kind,
            {{-radius, y - radius, -radius}, {radius, y + radius, radius}},
            {{{-radius, y - radius, -radius}, {radius, y + radius, radius}}},
            {{0, y, -radius}, radius, 2 * radius},
            true,
            {}};
}

// To the north, a stout tree hides a small one. A third stands to the south.
std::vector<Tree> wood() {
    return {tree_at(10, Kind::pine, 20, 5), tree_at(11, Kind::oak, 60, 1),
            tree_at(12, Kind::oak, -30, 1)};
}

hulldown::World world_of(const hd_objects &objects) {
    hd_world_desc desc = counted_desc();
    desc.objects = objects;
    desc.capacity.objects = 100;
    desc.capacity.tiles = 4;
    hulldown::World world(desc);
    cr_assert(world, "%s", world.error().message);
    return world;
}

static_assert(!std::is_copy_constructible_v<hulldown::World>);
static_assert(std::is_nothrow_move_constructible_v<hulldown::View>);
static_assert(!std::is_constructible_v<hulldown::View, hulldown::World>, "the world would be gone");
static_assert(!hulldown::detail::may_hold<float, double[3]>() &&
              !hulldown::detail::may_hold<uint32_t, float>());

} // namespace

TestSuite(cpp, .fini = expect_all_freed);

Test(cpp, member_pointers_give_the_strides) {
    std::vector<Tree> trees = wood();
    for (bool solid : {true, false}) {
        trees[0].solid = solid;
        hulldown::World world = world_of(hulldown::Objects(trees)
                                             .bounds(&Tree::box)
                                             .trunks(&Tree::trunk)
                                             .occludes(&Tree::solid)
                                             .ids(&Tree::id));
        hulldown::View view(world);
        cr_expect(sorted(view.cull(looking(0))) == (solid ? Ids{10} : Ids{10, 11}));
        cr_expect(sorted(view.cull(looking(0), looking(180))).back() == 12);
    }
}

Test(cpp, floats_count_from_an_origin_and_items_may_be_the_field) {
    const std::vector<Tree> trees = wood();
    hulldown::World moved = world_of(
        hulldown::Objects(trees.data(), 2).float_bounds(&Tree::float_box).origin(0, -40, 0));
    cr_expect(sorted(hulldown::View(moved).cull(looking(0))) == Ids{1});
    const hd_sphere balls[] = {{{0, -9, 0}, 1}, {{0, 9, 0}, 1}};
    hulldown::World plain = world_of(hulldown::Objects(balls).spheres());
    cr_expect(sorted(hulldown::View(plain).cull(looking(180))) == Ids{0});
    const std::vector<Tree> none;
    hulldown::World empty = world_of(hulldown::Objects(none).bounds(&Tree::box));
    cr_expect_eq(hd_world_describe(empty).objects, 0);
}

Test(cpp, instances_take_an_engines_own_matrices) {
    struct Prop {
        uint32_t model;
        float matrix[4][4];
    };
    const Prop props[] = {{0, {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 30, 0, 1}}},
                          {1, {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 30, 0, 1}}}};
    hd_model models[2]{};
    models[0].bounds = {{0, -60, 0}, {1, -59, 1}};
    models[1].bounds = {{0, -9, 0}, {1, -8, 1}};
    hd_world_desc desc = counted_desc();
    desc.models = models;
    desc.model_count = 2;
    desc.objects = hulldown::Objects(props)
                       .float_transforms<HD_MATRIX_COLUMNS_4X4>(&Prop::matrix)
                       .models(&Prop::model);
    hulldown::World world(desc);
    cr_expect(sorted(hulldown::View(world).cull(looking(0))) == Ids{1});
}

Test(cpp, a_surface_comes_from_vertex_and_index_buffers) {
    struct Vertex {
        float uv[2];
        Vector position;
    };
    const std::vector<Vertex> corners = {
        {{}, {-9, 9, -9}}, {{}, {9, 9, -9}}, {{}, {9, 9, 9}}, {{}, {-9, 9, 9}}};
    const std::vector<uint16_t> narrow = {0, 1, 2, 0, 2, 3};
    const uint32_t wide[] = {0, 1, 2, 0, 2, 3};
    const Vector triangle[] = {{-30, 9, -9}, {30, 9, -9}, {0, 9, 30}};
    const std::vector<Tree> trees = wood();
    for (const hd_surface_desc &wall :
         {hulldown::indexed_surface(corners, narrow, &Vertex::position),
          hulldown::indexed_surface(corners, wide, &Vertex::position),
          hulldown::surface(triangle)}) {
        hd_world_desc desc = counted_desc();
        desc.surfaces = &wall;
        desc.surface_count = 1;
        hulldown::World world(desc);
        hd_view_desc settings{};
        settings.queries = true;
        hulldown::View view(world, settings);
        const hd_queries boxes = hulldown::Queries(trees).boxes(&Tree::box);
        bool shown[3];
        view.cull(looking(0));
        cr_assert_eq(hd_query_batch(view, &boxes, shown), HD_OK);
        cr_expect(!shown[0] && !shown[1] && !shown[2]);
        view.cull(looking(180));
        cr_assert_eq(hd_query_batch(view, &boxes, shown), HD_OK);
        cr_expect(!shown[0] && !shown[1] && shown[2]);
    }
}

Test(cpp, groups_and_cascades_are_ranges) {
    const std::vector<Tree> trees = wood();
    hulldown::World world =
        world_of(hulldown::Objects(trees).bounds(&Tree::box).kinds(&Tree::kind));
    hd_view_desc settings{};
    settings.grouped = true;
    hulldown::View view(world, settings);
    hulldown::Shadows shadows(world);
    hd_sun sun{};
    sun.direction[2] = 1;
    sun.splits[0] = 30;
    hd_casters casters;
    const hulldown::Visible list = view.cull(looking(0), shadows, sun, casters);
    cr_assert(list.status == HD_OK && hulldown::groups(list).size() == 2);
    for (const hd_group &group : hulldown::groups(list)) {
        cr_expect(sorted(hulldown::ids(list, group)) == Ids{group.kind ? 0U : 1U});
        cr_expect_eq(hulldown::blends(list, group).size(), 0);
    }
    cr_expect_eq(hulldown::tiles(list).size(), 0);
    cr_expect_eq(view.cull(looking(0), looking(1), shadows, sun, casters).count, 2);
    cr_assert_eq(hulldown::cascades(casters).size(), 1);
    cr_expect(sorted(hulldown::ids(hulldown::cascades(casters)[0])) == Ids{0});
}

Test(cpp, a_lamp_lists_its_casters) {
    const std::vector<Tree> trees = wood();
    hulldown::World world = world_of(hulldown::Objects(trees).bounds(&Tree::box));
    hd_view_desc settings{};
    settings.queries = true;
    hulldown::View player(world, settings), light(world);
    player.cull(looking(0));
    hd_lamp lamp{};
    lamp.position[1] = 55;
    lamp.range = 10;
    bool lit = false;
    cr_expect(sorted(light.cull(player, lamp, &lit)) == Ids{1} && lit);
}

Test(cpp, movers_move_in_a_batch) {
    std::vector<Tree> trees = wood();
    hulldown::World world = world_of({});
    for (Tree &tree : trees) {
        hd_mover_desc desc{};
        desc.id = static_cast<uint32_t>(tree.id);
        cr_assert_eq(hd_mover_add(world, &desc, &tree.mover), HD_OK);
    }
    const hd_mover_batch batch =
        hulldown::Moves(trees).movers(&Tree::mover).float_bounds(&Tree::float_box);
    cr_assert_eq(hd_mover_set_batch(world, &batch), HD_OK);
    cr_expect(sorted(hulldown::View(world).cull(looking(180))) == Ids{12});
}

Test(cpp, a_tile_has_one_owner_at_a_time) {
    const std::vector<Tree> trees = wood();
    hulldown::World world = world_of({}), other = world_of({});
    hulldown::View view(world);
    hd_tile_desc desc{};
    desc.objects = hulldown::Objects(trees).bounds(&Tree::box).ids(&Tree::id);
    hulldown::Tile tile(world, desc);
    hd_tile *handle = tile;
    cr_expect(other.attach(tile) != HD_OK && tile && other.error().status != HD_OK);
    cr_expect(world.attach(tile) == HD_OK && !tile);
    cr_expect(sorted(view.cull(looking(180))) == Ids{12});
    tile = other.detach(handle);
    cr_expect(!tile);
    tile = world.detach(handle);
    cr_expect(tile == handle && view.cull(looking(180)).count == 0);
}

Test(cpp, owners_move_and_load) {
    const std::vector<Tree> trees = wood();
    hulldown::World world = world_of(hulldown::Objects(trees).bounds(&Tree::box));
    hd_save_desc to{};
    cr_assert_eq(hd_world_save(world, &to, &to.memory_size), HD_OK);
    std::vector<char> saved(to.memory_size);
    to.memory = saved.data();
    cr_assert_eq(hd_world_save(world, &to, nullptr), HD_OK);
    hd_load_desc from{};
    from.memory = saved.data();
    from.memory_size = saved.size();
    world = hulldown::World(from);
    expect_all_freed(); // the first world, since the second has the C library's allocator

    std::vector<hulldown::View> views(1);
    for (int i = 0; i < 4; i++) views.emplace_back(world);
    cr_expect(!views[0] && sorted(views[1].cull(looking(180))) == Ids{2});
}

Test(cpp, a_failure_leaves_null_and_its_cause) {
    hd_error error{};
    hd_world_desc desc = counted_desc();
    desc.objects.count = 3;
    desc.error = &error;
    const hulldown::World none(desc);
    cr_expect(!none && none.error().status == HD_ERROR_ARGUMENT);
    cr_expect(error.message[0] && !std::strcmp(error.message, none.error().message));
    hulldown::View blind(none);
    cr_expect(!blind && blind.error().status == HD_ERROR_ARGUMENT);
    cr_expect_eq(blind.cull(looking(0)).status, HD_ERROR_ARGUMENT);

    const hulldown::World world = world_of({});
    hulldown::View view(world);
    const hulldown::Visible list = view.cull(hd_camera{});
    cr_expect(list.status != HD_OK && list.begin() == list.end() && view.error().message[0]);
}
