#include "terrain_heights.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

namespace hulldown {
namespace {

// GeometryTechnique thins no side of a tile below this.
constexpr unsigned fewestVertices = 16;

// A tile's samples as heights in the world. Those that the layer calls invalid are NaN.
struct Tile {
    osg::Vec2d corner, size;
    unsigned columns = 0, rows = 0;
    std::vector<float> heights;

    // Blends the four samples round a place, which is given in samples.
    double at(double x, double y) const {
        unsigned column = std::min(static_cast<unsigned>(x), columns - 2);
        unsigned row = std::min(static_cast<unsigned>(y), rows - 2);
        const float *low = &heights[size_t{row} * columns + column], *high = low + columns;
        x -= column;
        y -= row;
        return (1 - y) * ((1 - x) * low[0] + x * low[1]) + y * ((1 - x) * high[0] + x * high[1]);
    }
};

void demand(bool holds, size_t tile, const char *fault) {
    if (!holds) throw std::runtime_error("terrain tile " + std::to_string(tile) + " " + fault);
}

class TileReader : public osg::NodeVisitor {
  public:
    explicit TileReader(double verticalScale)
        : osg::NodeVisitor(TRAVERSE_ALL_CHILDREN), _verticalScale(verticalScale) {
    }

    void apply(osg::Group &group) override {
        auto *found = dynamic_cast<osgTerrain::TerrainTile *>(&group);
        if (found) {
            tiles.push_back(read(*found));
        } else {
            traverse(group);
        }
    }

    std::vector<Tile> tiles;

  private:
    Tile read(osgTerrain::TerrainTile &from) const {
        const size_t number = tiles.size();
        const osgTerrain::Layer *layer = from.getElevationLayer();
        demand(layer && layer->getNumColumns() > 1 && layer->getNumRows() > 1, number,
               "has no elevation layer of at least 2 x 2 samples");
        const osgTerrain::Locator *locator = layer->getLocator();
        demand(locator && locator->getCoordinateSystemType() != osgTerrain::Locator::GEOCENTRIC,
               number, "has no locator on its elevation layer, or a geocentric one");
        const osg::Matrixd &place = locator->getTransform();
        const osg::Vec3d scale(place(0, 0), place(1, 1), place(2, 2));
        demand(place == osg::Matrixd::scale(scale) * osg::Matrixd::translate(place.getTrans()) &&
                   scale.x() > 0 && scale.y() > 0 &&
                   osg::computeLocalToWorld(from.getParentalNodePaths()[0]).isIdentity(),
               number, "is turned, mirrored or under a transform");

        Tile tile{{place(3, 0), place(3, 1)},
                  {scale.x(), scale.y()},
                  layer->getNumColumns(),
                  layer->getNumRows(),
                  {}};
        for (unsigned row = 0; row < tile.rows; row++) {
            for (unsigned column = 0; column < tile.columns; column++) {
                float value = 0;
                if (!layer->getValidValue(column, row, value)) value = NAN;
                tile.heights.push_back(
                    static_cast<float>(value * _verticalScale * scale.z() + place(3, 2)));
            }
        }
        return tile;
    }

    double _verticalScale;
};

// The places, in samples, at which GeometryTechnique puts vertices along one side of a tile.
std::vector<double> vertexPlaces(unsigned samples, float sampleRatio) {
    auto count = static_cast<unsigned>(static_cast<float>(samples) * std::sqrt(sampleRatio));
    count = std::max(count, fewestVertices);
    std::vector<double> places(count);
    for (unsigned i = 0; i < count; i++) places[i] = (samples - 1.0) * i / (count - 1);
    return places;
}

// `from`, `to` and the whole numbers between.
std::vector<double> stopsBetween(double from, double to) {
    std::vector<double> stops{from, to};
    for (auto stop = static_cast<unsigned>(from) + 1; stop < to; stop++) stops.push_back(stop);
    return stops;
}

// Two bilinear surfaces differ most at a crossing of their grid lines. The two triangles that are
// drawn for a cell then stray from its bilinear surface by up to a quarter of its twist.
double errorInCell(const Tile &tile, double left, double right, double bottom, double top) {
    const double corners[] = {tile.at(left, bottom), tile.at(right, bottom), tile.at(left, top),
                              tile.at(right, top)};
    double most = 0;
    const std::vector<double> columns = stopsBetween(left, right);
    for (double y : stopsBetween(bottom, top)) {
        for (double x : columns) {
            double u = (x - left) / (right - left), v = (y - bottom) / (top - bottom);
            double drawn = (1 - v) * ((1 - u) * corners[0] + u * corners[1]) +
                           v * ((1 - u) * corners[2] + u * corners[3]);
            most = std::max(most, std::abs(drawn - tile.at(x, y)));
        }
    }
    return most + std::abs(corners[0] - corners[1] - corners[2] + corners[3]) / 4;
}

double errorInTile(const Tile &tile, size_t number, float sampleRatio) {
    if (sampleRatio == 1 || std::min(tile.columns, tile.rows) <= fewestVertices) return 0;
    demand(std::none_of(tile.heights.begin(), tile.heights.end(),
                        [](float height) { return std::isnan(height); }),
           number, "has holes, which a sample ratio other than 1 would move");
    const std::vector<double> x = vertexPlaces(tile.columns, sampleRatio),
                              y = vertexPlaces(tile.rows, sampleRatio);
    double most = 0;
    for (size_t row = 1; row < y.size(); row++) {
        for (size_t column = 1; column < x.size(); column++)
            most = std::max(most, errorInCell(tile, x[column - 1], x[column], y[row - 1], y[row]));
    }
    return most;
}

// The first sample of each tile, along one axis of the whole grid.
std::vector<size_t> firstSamples(const std::vector<Tile> &tiles, int axis, double origin) {
    const Tile &first = tiles.front();
    std::vector<size_t> places;
    for (const Tile &tile : tiles) {
        double place = (tile.corner[axis] - origin) / first.size[axis];
        demand(tile.columns == first.columns && tile.rows == first.rows &&
                   std::abs(tile.size[axis] - first.size[axis]) < 1e-4 &&
                   std::abs(place - std::round(place)) * first.size[axis] < 1e-4,
               places.size(), "is not on the grid of tile 0; give tiles of one level only");
        double sample = std::round(place) * ((axis ? tile.rows : tile.columns) - 1);
        demand(sample < HD_MAX_TERRAIN_SIDE, places.size(), "is too far from the others");
        places.push_back(static_cast<size_t>(sample));
    }
    return places;
}

} // namespace

TerrainHeights::TerrainHeights(osgTerrain::Terrain &terrain) {
    TileReader reader(terrain.getVerticalScale());
    terrain.accept(reader);
    const std::vector<Tile> &tiles = reader.tiles;
    if (tiles.empty()) throw std::runtime_error("the terrain has no tiles");

    std::vector<size_t> places[2];
    for (int axis = 0; axis < 2; axis++) {
        const unsigned samples = axis ? tiles[0].rows : tiles[0].columns;
        _grid.cell[axis] = tiles[0].size[axis] / (samples - 1);
        _grid.origin[axis] = tiles[0].corner[axis];
        for (const Tile &tile : tiles)
            _grid.origin[axis] = std::min(_grid.origin[axis], tile.corner[axis]);
        places[axis] = firstSamples(tiles, axis, _grid.origin[axis]);
        size_t last = *std::max_element(places[axis].begin(), places[axis].end());
        (axis ? _grid.rows : _grid.columns) = static_cast<uint32_t>(last) + samples;
    }

    _heights.assign(size_t{_grid.columns} * _grid.rows, NAN);
    for (size_t i = 0; i < tiles.size(); i++) {
        const Tile &tile = tiles[i];
        for (size_t k = 0; k < tile.heights.size(); k++) {
            size_t row = places[1][i] + k / tile.columns, column = places[0][i] + k % tile.columns;
            float &height = _heights[row * _grid.columns + column];
            demand(!(std::abs(height - tile.heights[k]) > 1e-3F), i,
                   "does not meet its neighbour along their edge");
            height = tile.heights[k];
        }
        _margin =
            std::max(_margin, static_cast<float>(errorInTile(tile, i, terrain.getSampleRatio())));
    }
}

hd_terrain TerrainHeights::grid() const {
    hd_terrain grid = _grid;
    grid.heights = _heights.data();
    return grid;
}

} // namespace hulldown
