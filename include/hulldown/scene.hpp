/// @file
/// The scene library for C++17.
#ifndef HULLDOWN_SCENE_HPP
#define HULLDOWN_SCENE_HPP

#include "hulldown.hpp"
#include "scene.h"

namespace hulldown {

/// An hd_scene that frees itself. It moves and never copies.
class Scene : public hd_scene {
  public:
    /// Holds nothing.
    Scene() : hd_scene{} {
    }
    /// See hd_scene_load().
    explicit Scene(const hd_scene_desc &desc) : hd_scene{} {
        detail::report_to(_error, desc, [this](auto given) { return hd_scene_load(given, this); });
    }
    /// Leaves `other` empty.
    Scene(Scene &&other) noexcept : hd_scene(other.release()), _error(other._error) {
    }
    /// Frees what it held, and leaves `other` empty.
    Scene &operator=(Scene &&other) noexcept {
        hd_scene old = std::exchange<hd_scene>(*this, other.release());
        hd_scene_free(&old);
        _error = other._error;
        return *this;
    }
    ~Scene() {
        hd_scene_free(this);
    }

    /// Whether it was loaded.
    explicit operator bool() const {
        return store != nullptr;
    }
    /// Why it could not be loaded.
    const hd_error &error() const {
        return _error;
    }
    /// Gives it up without freeing it.
    hd_scene release() {
        return std::exchange<hd_scene>(*this, hd_scene{});
    }

  private:
    hd_error _error{};
};

} // namespace hulldown

#endif
