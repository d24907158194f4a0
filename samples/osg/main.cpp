// hulldown-osg: an OpenSceneGraph application that keeps its scene graph, and gives Hulldown only
// its terrain and a box inside each house.
#include "check.hpp"
#include "terrain_heights.hpp"
#include "upkeep.hpp"

#include <osgDB/WriteFile>
#include <osgGA/FirstPersonManipulator>
#include <osgViewer/ViewerEventHandlers>

#include <cstdio>
#include <iostream>
#include <stdexcept>

namespace {

const char *const usage =
    "usage: hulldown-osg [OPTIONS]\n"
    "\n"
    "Drag to look round, and turn the wheel to move. O switches occlusion, and S shows times.\n"
    "\n"
    "  --check VIEWS         draw views with and without Hulldown, and compare their pixels\n"
    "  --every-camera        check more than eyes on foot under the default settings\n"
    "  --oversize METRES     make the occluders larger than the houses, to see a check fail\n"
    "  --screenshot FILE     draw one view into a file\n"
    "  --nodes COUNT         trees and houses (50000)\n"
    "  --sample-ratio RATIO  the part of their samples that the tiles draw (0.25)\n"
    "  --seed N              chooses the landscape and the views (1)\n";

struct Options {
    CheckOptions check;
    unsigned nodes = 50000;
    float sampleRatio = 0.25F, oversize = 0;
    std::string screenshot;
};

// False after bad usage, which it has reported.
bool readOptions(osg::ArgumentParser &arguments, Options &options) {
    const bool checks = arguments.read("--check", options.check.views);
    options.check.everyCamera = arguments.read("--every-camera");
    arguments.read("--oversize", options.oversize);
    arguments.read("--screenshot", options.screenshot);
    arguments.read("--nodes", options.nodes);
    arguments.read("--sample-ratio", options.sampleRatio);
    arguments.read("--seed", options.check.seed);
    if (checks && (options.check.views < 1 || options.check.views > 100000))
        arguments.reportError("--check takes 1 to 100000 views");
    if (options.nodes > 2000000) arguments.reportError("--nodes takes 0 to 2000000");
    if (!(options.sampleRatio > 0 && options.sampleRatio <= 1))
        arguments.reportError("--sample-ratio takes a number above 0, and up to 1");
    if (arguments.argc() > 1 && !arguments.errors())
        arguments.reportError(std::string("cannot use \"") + arguments[1] + "\"; see --help");
    arguments.writeErrorMessages(std::cerr);
    return !arguments.errors();
}

hulldown::World makeWorld(hd_terrain terrain, const std::vector<osg::BoundingBoxd> &walls,
                          double oversize) {
    std::vector<hd_brush> brushes(walls.size());
    for (size_t i = 0; i < walls.size(); i++) {
        for (int axis = 0; axis < 3; axis++) {
            brushes[i].box.min[axis] = walls[i]._min[axis] - oversize;
            brushes[i].box.max[axis] = walls[i]._max[axis] + oversize;
        }
    }
    hd_world_desc desc{};
    desc.terrain = terrain;
    desc.brushes = brushes.data();
    desc.brush_count = static_cast<uint32_t>(brushes.size());
    hulldown::World world(desc);
    if (!world) throw std::runtime_error(world.error().message);
    return world;
}

class OcclusionSwitch : public osgGA::GUIEventHandler {
  public:
    OcclusionSwitch(hulldown::OcclusionCallback &callback, osg::Node &root)
        : _callback(callback), _root(root) {
    }

    bool handle(const osgGA::GUIEventAdapter &event, osgGA::GUIActionAdapter & /*view*/) override {
        if (event.getEventType() != osgGA::GUIEventAdapter::KEYDOWN || event.getKey() != 'o')
            return false;
        if (_root.getCullCallback()) {
            _callback.uninstall(_root);
        } else {
            _callback.install(_root);
        }
        return true;
    }

  private:
    hulldown::OcclusionCallback &_callback;
    osg::Node &_root;
};

void openWindow(osgViewer::Viewer &viewer, const Landscape &land) {
    viewer.setSceneData(land.root);
    viewer.setUpViewInWindow(0, 0, 960, 540);
    if (!viewer.getCamera()->getGraphicsContext())
        throw std::runtime_error("cannot open a window; with no display, put xvfb-run -a first");
    viewer.getCamera()->setClearColor({0.6F, 0.76F, 0.93F, 1});
    viewer.setLightingMode(osg::View::SKY_LIGHT);
    viewer.getLight()->setPosition({0.5F, -0.4F, 0.7F, 0});
    viewer.getLight()->setAmbient({0.3F, 0.3F, 0.33F, 1});
}

int saveScreenshot(osgViewer::Viewer &viewer, const std::string &path) {
    const osg::ref_ptr<osg::Image> image = new osg::Image;
    viewer.getCamera()->attach(osg::Camera::COLOR_BUFFER, image);
    viewer.frame();
    if (!osgDB::writeImageFile(*image, path)) throw std::runtime_error("cannot write " + path);
    return 0;
}

int run(const Options &options) {
    const Landscape land(options.check.seed, options.nodes, options.sampleRatio);

    // All that an application adds.
    const hulldown::TerrainHeights heights(*land.terrain);
    const hulldown::World world = makeWorld(heights.grid(), land.walls, options.oversize);
    hd_view_desc settings{};
    settings.terrain_error_metres = heights.margin();
    const osg::ref_ptr<hulldown::OcclusionCallback> callback =
        new hulldown::OcclusionCallback(*world, settings);
    callback->install(*land.root);

    std::printf("%u nodes, %zu occluders and a terrain margin of %.2f m\n", options.nodes,
                land.walls.size(), heights.margin());
    osgViewer::Viewer viewer;
    openWindow(viewer, land);
    std::mt19937 random(options.check.seed);
    const osg::Matrixd start = osg::Matrixd::translate(0, 0, -25) * viewOnFoot(land, 1, random);
    viewer.getCamera()->setViewMatrix(start);
    if (options.check.views || !options.screenshot.empty()) {
        viewer.setThreadingModel(osgViewer::Viewer::SingleThreaded); // to read each frame at once
        viewer.realize();
        if (!options.check.views) return saveScreenshot(viewer, options.screenshot);
        return checkUpkeep() && check(viewer, land, *callback, options.check) ? 0 : 1;
    }

    const osg::ref_ptr<osgGA::FirstPersonManipulator> walker = new osgGA::FirstPersonManipulator;
    walker->setWheelMovement(5);
    viewer.setCameraManipulator(walker, false);
    walker->setByInverseMatrix(start);
    viewer.addEventHandler(new OcclusionSwitch(*callback, *land.root));
    viewer.addEventHandler(new osgViewer::StatsHandler);
    return viewer.run();
}

} // namespace

int main(int argc, char **argv) {
    try {
        osg::ArgumentParser arguments(&argc, argv);
        if (arguments.read("--help") || arguments.read("-h")) {
            std::fputs(usage, stdout);
            return 0;
        }
        Options options;
        return readOptions(arguments, options) ? run(options) : 2;
    } catch (const std::exception &fault) {
        std::fprintf(stderr, "hulldown-osg: %s\n", fault.what());
        return 1;
    }
}
