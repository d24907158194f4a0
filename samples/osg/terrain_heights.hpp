// Reads the tiles of an osgTerrain into one grid for Hulldown. Copy this file and its .cpp into an
// application; see docs/osg.md.
#ifndef HULLDOWN_OSG_TERRAIN_HEIGHTS_HPP
#define HULLDOWN_OSG_TERRAIN_HEIGHTS_HPP

#include <hulldown/terrain.h>

#include <osgTerrain/Terrain>

#include <vector>

namespace hulldown {

class TerrainHeights {
  public:
    // The tiles must have elevation layers of one size, and lie on one grid along x and y with no
    // transform above them. Where one is missing, the grid has a hole. Throws std::runtime_error
    // with the cause otherwise.
    explicit TerrainHeights(osgTerrain::Terrain &terrain);

    // For hd_world_desc.terrain. It points into this object.
    hd_terrain grid() const;

    // For hd_view_desc.terrain_error_metres: how far from these heights GeometryTechnique may draw
    // the tiles, at the terrain's present sample ratio.
    float margin() const {
        return _margin;
    }

  private:
    hd_terrain _grid{};
    std::vector<float> _heights;
    float _margin = 0;
};

} // namespace hulldown

#endif
