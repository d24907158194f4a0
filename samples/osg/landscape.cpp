#include "landscape.hpp"

#include <osg/Geode>
#include <osg/Material>
#include <osg/MatrixTransform>
#include <osg/ShapeDrawable>
#include <osgTerrain/GeometryTechnique>

#include <cmath>

namespace {

constexpr int tilesASide = 8, tileSamples = 65;
constexpr int groupsASide = 16; // the nodes are grouped by place, as a game's cells are
constexpr double tileMetres = Landscape::sideMetres / tilesASide;
constexpr unsigned nodesForEachHouse = 50, housesInAVillage = 40;

void addShape(osg::Geode &model, osg::Shape *shape, const osg::Vec4 &colour) {
    osg::ref_ptr<osg::TessellationHints> hints = new osg::TessellationHints;
    hints->setDetailRatio(0.2F);
    osg::ref_ptr<osg::ShapeDrawable> part = new osg::ShapeDrawable(shape, hints);
    part->setColor(colour);
    model.addDrawable(part);
}

osg::ref_ptr<osg::Geode> makeTree(float shade) {
    osg::ref_ptr<osg::Geode> tree = new osg::Geode;
    addShape(*tree, new osg::Cylinder({0, 0, 0.5F}, 0.3F, 5), {0.35F, 0.24F, 0.15F, 1});
    addShape(*tree, new osg::Cone({0, 0, 5}, 2.4F, 9),
             {0.1F + 0.14F * shade, 0.36F + 0.12F * shade, 0.2F, 1});
    return tree;
}

// Its walls reach from -5 to 5 each way, so that it stands in a slope.
osg::ref_ptr<osg::Geode> makeHouse() {
    osg::ref_ptr<osg::Geode> house = new osg::Geode;
    addShape(*house, new osg::Box({0, 0, 0}, 10), {0.9F, 0.85F, 0.75F, 1});
    addShape(*house, new osg::Cone({0, 0, 6.1F}, 8, 4), {0.65F, 0.25F, 0.17F, 1});
    return house;
}

} // namespace

double between(std::mt19937 &random, double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(random()), -32);
}

Landscape::Landscape(unsigned seed, unsigned nodeCount, float sampleRatio)
    : root(new osg::Group), terrain(new osgTerrain::Terrain) {
    std::mt19937 random(seed);
    double length = 2200;
    for (Wave &wave : _waves) {
        double heading = between(random, 0, 2 * osg::PI);
        wave = {osg::Vec2d(std::sin(heading), std::cos(heading)) * (2 * osg::PI / length),
                between(random, 0, 2 * osg::PI), length * length / (length + 400) / 25};
        length *= 0.8;
    }

    terrain->setSampleRatio(sampleRatio);
    for (int i = 0; i < tilesASide * tilesASide; i++)
        terrain->addChild(makeTile(i % tilesASide, i / tilesASide));
    osg::ref_ptr<osg::Material> grass = new osg::Material;
    grass->setDiffuse(osg::Material::FRONT_AND_BACK, {0.5F, 0.62F, 0.3F, 1});
    grass->setAmbient(osg::Material::FRONT_AND_BACK, {0.5F, 0.62F, 0.3F, 1});
    terrain->getOrCreateStateSet()->setAttribute(grass);
    root->addChild(terrain);
    root->getOrCreateStateSet()->setMode(GL_NORMALIZE, osg::StateAttribute::ON);
    populate(nodeCount, random);
}

double Landscape::heightAt(double x, double y) const {
    double sum = 0;
    for (const Wave &wave : _waves)
        sum += wave.height * std::sin(wave.number * osg::Vec2d(x, y) + wave.phase);
    return sum;
}

osg::ref_ptr<osgTerrain::TerrainTile> Landscape::makeTile(int column, int row) const {
    const double west = column * tileMetres, south = row * tileMetres;
    const double cell = tileMetres / (tileSamples - 1);
    osg::ref_ptr<osg::HeightField> field = new osg::HeightField;
    field->allocate(tileSamples, tileSamples);
    field->setSkirtHeight(2);
    for (unsigned y = 0; y < tileSamples; y++) {
        for (unsigned x = 0; x < tileSamples; x++)
            field->setHeight(x, y, static_cast<float>(heightAt(west + x * cell, south + y * cell)));
    }
    osg::ref_ptr<osgTerrain::Locator> locator = new osgTerrain::Locator;
    locator->setCoordinateSystemType(osgTerrain::Locator::PROJECTED);
    locator->setTransformAsExtents(west, south, west + tileMetres, south + tileMetres);
    osg::ref_ptr<osgTerrain::HeightFieldLayer> layer = new osgTerrain::HeightFieldLayer(field);
    layer->setLocator(locator);

    osg::ref_ptr<osgTerrain::TerrainTile> tile = new osgTerrain::TerrainTile;
    tile->setTileID({0, column, row});
    tile->setElevationLayer(layer);
    tile->setTerrainTechnique(new osgTerrain::GeometryTechnique);
    tile->setTerrain(terrain);
    return tile;
}

void Landscape::populate(unsigned nodeCount, std::mt19937 &random) {
    const unsigned firstGroup = root->getNumChildren();
    for (int i = 0; i < groupsASide * groupsASide; i++) root->addChild(new osg::Group);
    const osg::ref_ptr<osg::Geode> house = makeHouse();
    std::array<osg::ref_ptr<osg::Geode>, 16> trees;
    for (size_t i = 0; i < trees.size(); i++) trees[i] = makeTree(static_cast<float>(i) / 16);
    auto anywhere = [&](double border) {
        return osg::Vec2d{between(random, border, sideMetres - border),
                          between(random, border, sideMetres - border)};
    };

    osg::Vec2d village;
    for (unsigned i = 0; i < nodeCount; i++) {
        const bool isHouse = i < nodeCount / nodesForEachHouse;
        if (isHouse && i % housesInAVillage == 0) village = anywhere(300);
        const osg::Vec2d aside{between(random, -90, 90), between(random, -90, 90)};
        const osg::Vec2d place = isHouse ? village + aside : anywhere(1);
        const osg::Vec3d foot(place.x(), place.y(), heightAt(place.x(), place.y()));
        const double size = between(random, 0.7, 1.4);
        osg::ref_ptr<osg::MatrixTransform> node = new osg::MatrixTransform(
            osg::Matrixd::scale(size, size, size) * osg::Matrixd::translate(foot));
        node->addChild(isHouse ? house : trees[i % trees.size()]);
        const osg::Vec3d half = osg::Vec3d(1, 1, 1) * (4.9 * size);
        if (isHouse) walls.emplace_back(foot - half, foot + half);

        auto cell = [](double metres) {
            return static_cast<unsigned>(metres / sideMetres * groupsASide);
        };
        root->getChild(firstGroup + cell(place.y()) * groupsASide + cell(place.x()))
            ->asGroup()
            ->addChild(node);
    }
}
