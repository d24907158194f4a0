// The sample's scene: an ordinary scene graph, which knows nothing of Hulldown.
#ifndef HULLDOWN_OSG_LANDSCAPE_HPP
#define HULLDOWN_OSG_LANDSCAPE_HPP

#include <osg/BoundingBox>
#include <osgTerrain/Terrain>

#include <array>
#include <random>
#include <vector>

// Hills of osgTerrain tiles, with a transform node for each tree and each house on them.
class Landscape {
  public:
    static constexpr double sideMetres = 4096;

    Landscape(unsigned seed, unsigned nodeCount, float sampleRatio);

    double heightAt(double x, double y) const;

    osg::ref_ptr<osg::Group> root;
    osg::ref_ptr<osgTerrain::Terrain> terrain;
    std::vector<osg::BoundingBoxd> walls; // a box inside each house

  private:
    struct Wave {
        osg::Vec2d number;
        double phase, height;
    };

    osg::ref_ptr<osgTerrain::TerrainTile> makeTile(int column, int row) const;
    void populate(unsigned nodeCount, std::mt19937 &random);

    std::array<Wave, 12> _waves;
};

double between(std::mt19937 &random, double low, double high);

#endif
