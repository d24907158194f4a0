/// @file
/// The culler for C++17: owners that free themselves, and lists as ranges. It throws nothing.
///
/// An owner converts to its C pointer, so every C call takes it: `hd_world_enable(world, id,
/// true)`.
#ifndef HULLDOWN_HULLDOWN_HPP
#define HULLDOWN_HULLDOWN_HPP

#include "batches.hpp"
#include "hulldown.h"

#include <utility>

/// The C++ interface.
namespace hulldown {

/// A run of a list, for range-based loops. It owns nothing.
template <typename T> class Range {
  public:
    /// `count` entries from `first` on.
    Range(const T *first, uint32_t count) : _first(first), _count(count) {
    }
    /// The first entry.
    const T *begin() const {
        return _first;
    }
    /// Past the last entry.
    const T *end() const {
        return _first + _count;
    }
    /// The first entry.
    const T *data() const {
        return _first;
    }
    /// The number of entries.
    size_t size() const {
        return _count;
    }
    /// One entry.
    const T &operator[](size_t index) const {
        return _first[index];
    }

  private:
    const T *_first;
    uint32_t _count;
};

/// The objects of a list.
inline Range<uint32_t> ids(const hd_visible &list) {
    return {list.ids, list.count};
}

/// The objects in one of its groups.
inline Range<uint32_t> ids(const hd_visible &list, const hd_group &group) {
    return {list.ids + group.first, group.count};
}

/// The blends beside those. Empty if the list has none.
inline Range<float> blends(const hd_visible &list, const hd_group &group) {
    return {list.blends ? list.blends + group.first : nullptr, list.blends ? group.count : 0};
}

/// The groups of a list.
inline Range<hd_group> groups(const hd_visible &list) {
    return {list.groups, list.group_count};
}

/// The terrain tiles of a list.
inline Range<uint32_t> tiles(const hd_visible &list) {
    return {list.tiles, list.tile_count};
}

/// The list of each cascade.
inline Range<hd_visible> cascades(const hd_casters &casters) {
    return {casters.cascades, casters.cascade_count};
}

/// What a cull gave, as a range of ids. After a failure it is empty.
struct Visible : hd_visible {
    hd_status status; ///< How the cull ended. View::error() has the cause of a failure.

    /// The first id.
    const uint32_t *begin() const {
        return ids;
    }
    /// Past the last id.
    const uint32_t *end() const {
        return ids + count;
    }
};

/// @cond
namespace detail {

inline void destroy(hd_world *world) {
    hd_world_destroy(world);
}
inline void destroy(hd_view *view) {
    hd_view_destroy(view);
}
inline void destroy(hd_tile *tile) {
    hd_tile_destroy(tile);
}
inline void destroy(hd_shadows *shadows) {
    hd_shadows_destroy(shadows);
}

// Calls `call(desc)` with the cause of a failure going to `error`, and to the descriptor's own.
template <typename Desc, typename Call> void report_to(hd_error &error, Desc desc, Call call) {
    hd_error *own = std::exchange(desc.error, &error);
    if (call(&desc) != HD_OK && own) *own = error;
}

} // namespace detail
/// @endcond

/// Holds one of the library's objects, or null if it could not be made. It moves and never copies.
template <typename T> class Owner {
  public:
    /// Holds nothing.
    Owner() = default;
    /// Takes what a C call made.
    explicit Owner(T *made) : _held(made) {
    }
    /// Leaves `other` null.
    Owner(Owner &&other) noexcept : _held(other.release()), _error(other._error) {
    }
    /// Frees what it held, and leaves `other` null.
    Owner &operator=(Owner &&other) noexcept {
        detail::destroy(std::exchange(_held, other.release()));
        _error = other._error;
        return *this;
    }
    ~Owner() {
        detail::destroy(_held);
    }

    /// For C calls, and for `if (world)`.
    operator T *() const & {
        return _held;
    }
    /// The pointer would outlive a temporary owner.
    operator T *() const && = delete;
    /// Gives it up without freeing it.
    T *release() {
        return std::exchange(_held, nullptr);
    }
    /// Why it could not be made.
    const hd_error &error() const {
        return _error;
    }

  protected:
    /// @cond
    template <typename Desc, typename Call> void make(const Desc &desc, Call call) {
        detail::report_to(_error, desc, [&](const Desc *given) { return call(given, &_held); });
    }
    /// @endcond

  private:
    T *_held = nullptr;
    hd_error _error{};
};

/// Owns an hd_world. Declare it before its views, shadows and tiles, so that it outlives them.
class World : public Owner<hd_world> {
  public:
    using Owner::Owner;
    /// See hd_world_create().
    explicit World(const hd_world_desc &desc) {
        make(desc, hd_world_create);
    }
    /// See hd_world_load().
    explicit World(const hd_load_desc &desc) {
        make(desc, hd_world_load);
    }

    /// Why it could not be made, or else why the last change to it failed.
    const hd_error &error() const {
        return *this ? *hd_world_error(*this) : Owner::error();
    }
    /// Takes a tile over, and leaves `tile` null. A tile that is refused stays with its owner.
    hd_status attach(Owner<hd_tile> &tile) {
        hd_status status = hd_world_attach(*this, tile);
        if (status == HD_OK) tile.release();
        return status;
    }
    /// Hands an attached tile back, or null if that fails.
    Owner<hd_tile> detach(hd_tile *tile) {
        return Owner<hd_tile>(hd_world_detach(*this, tile) == HD_OK ? tile : nullptr);
    }
};

/// Owns an hd_tile that is not attached.
class Tile : public Owner<hd_tile> {
  public:
    using Owner::Owner;
    /// Takes what World::detach() gives.
    Tile(Owner &&detached) : Owner(std::move(detached)) {
    }
    /// See hd_tile_create().
    Tile(const hd_world *world, const hd_tile_desc &desc) {
        make(desc, [world](auto... rest) { return hd_tile_create(world, rest...); });
    }
    /// See hd_tile_load().
    Tile(const hd_world *world, const hd_load_desc &desc) {
        make(desc, [world](auto... rest) { return hd_tile_load(world, rest...); });
    }
};

/// Owns an hd_shadows.
class Shadows : public Owner<hd_shadows> {
  public:
    using Owner::Owner;
    /// See hd_shadows_create().
    explicit Shadows(const hd_world *world, const hd_shadows_desc &desc = {}) {
        make(desc, [world](auto... rest) { return hd_shadows_create(world, rest...); });
    }
};

/// Owns an hd_view. Each list lasts until the view is next used.
class View : public Owner<hd_view> {
  public:
    using Owner::Owner;
    /// See hd_view_create().
    explicit View(const hd_world *world, const hd_view_desc &desc = {}) {
        make(desc, [world](auto... rest) { return hd_view_create(world, rest...); });
    }

    /// Why it could not be made, or else why the last call on it failed.
    const hd_error &error() const {
        return *this ? *hd_view_error(*this) : Owner::error();
    }
    /// See hd_cull().
    Visible cull(const hd_camera &camera) {
        Visible list{};
        list.status = hd_cull(*this, &camera, &list);
        return list;
    }
    /// See hd_cull_stereo().
    Visible cull(const hd_camera &left, const hd_camera &right) {
        Visible list{};
        list.status = hd_cull_stereo(*this, &left, &right, &list);
        return list;
    }
    /// See hd_cull_shadows().
    Visible cull(const hd_camera &camera, hd_shadows *shadows, const hd_sun &sun,
                 hd_casters &casters) {
        Visible list{};
        list.status = hd_cull_shadows(*this, &camera, shadows, &sun, &list, &casters);
        return list;
    }
    /// See hd_cull_shadows_stereo().
    Visible cull(const hd_camera &left, const hd_camera &right, hd_shadows *shadows,
                 const hd_sun &sun, hd_casters &casters) {
        Visible list{};
        list.status = hd_cull_shadows_stereo(*this, &left, &right, shadows, &sun, &list, &casters);
        return list;
    }
    /// See hd_cull_lamp().
    Visible cull(const hd_view *player, const hd_lamp &lamp, bool *lit = nullptr) {
        Visible list{};
        list.status = hd_cull_lamp(*this, player, &lamp, &list, lit);
        return list;
    }
};

} // namespace hulldown

#endif
