#include "check.hpp"

#include <osgUtil/Statistics>
#include <osgViewer/Renderer>

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <ctime>

namespace {

// The least processor time of so many traversals counts.
constexpr int timedCulls = 5;

class PixelReader : public osg::Camera::DrawCallback {
  public:
    void operator()(osg::RenderInfo &info) const override {
        const osg::Viewport &area = *info.getCurrentCamera()->getViewport();
        image->readPixels(0, 0, static_cast<int>(area.width()), static_cast<int>(area.height()),
                          GL_RGBA, GL_UNSIGNED_BYTE);
    }

    osg::ref_ptr<osg::Image> image = new osg::Image;
};

struct Frame {
    std::vector<uint32_t> pixels;
    int drawables = 0;
    double cullMilliseconds = HUGE_VAL;
    osg::Matrixd projection; // with the near and far planes that the traversal chose
};

Frame draw(osgViewer::Viewer &viewer, const PixelReader &reader) {
    Frame frame;
    viewer.frame();
    frame.pixels.resize(reader.image->getTotalSizeInBytes() / sizeof(uint32_t));
    std::memcpy(frame.pixels.data(), reader.image->data(), reader.image->getTotalSizeInBytes());

    osg::Camera &camera = *viewer.getCamera();
    osgUtil::SceneView &scene =
        *static_cast<osgViewer::Renderer *>(camera.getRenderer())->getSceneView(0);
    for (int i = 0; i < timedCulls; i++) {
        viewer.advance(); // so that the callback culls anew
        const std::clock_t start = std::clock();
        scene.cull();
        double taken = 1000 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
        frame.cullMilliseconds = std::min(frame.cullMilliseconds, taken);
    }
    osgUtil::Statistics statistics;
    scene.getStats(statistics);
    frame.drawables = statistics.numDrawables;
    frame.projection = scene.getProjectionMatrix();
    return frame;
}

// Returns the name of the kind of camera.
const char *vary(osg::Camera &camera, unsigned number) {
    const osg::Matrixd rise = osg::Matrixd::translate(0, 0, -60);
    switch (number / 2 % 5) {
    case 1:
        camera.setViewMatrix(rise * camera.getViewMatrix() * osg::Matrixd::rotate(0.3, 1, 0, 1));
        return "in the air";
    case 2:
        camera.setComputeNearFarMode(osg::CullSettings::DO_NOT_COMPUTE_NEAR_FAR);
        camera.setProjectionMatrixAsPerspective(70, 16.0 / 9, 0.3, 3000);
        return "fixed planes";
    case 3:
        camera.setNearFarRatio(0.02);
        return "distant near";
    case 4:
        camera.setViewMatrix(camera.getViewMatrix() * osg::Matrixd::rotate(0.05, 1, 0, 0));
        camera.setProjectionMatrixAsOrtho(-160, 160, -90, 90, 1, 100);
        return "orthographic";
    default:
        return "on foot";
    }
}

} // namespace

osg::Matrixd viewOnFoot(const Landscape &land, unsigned number, std::mt19937 &random) {
    osg::Vec3d eye{between(random, 0.15, 0.85) * Landscape::sideMetres,
                   between(random, 0.15, 0.85) * Landscape::sideMetres, 0};
    const double heading = between(random, 0, 2 * osg::PI);
    if (number % 2 && !land.walls.empty()) {
        eye = land.walls[random() % land.walls.size()].center() -
              osg::Vec3d(std::sin(heading), std::cos(heading), 0) * 150;
    }
    eye.z() = land.heightAt(eye.x(), eye.y()) + 1.8;
    const osg::Vec3d ahead(std::sin(heading), std::cos(heading), between(random, -0.05, 0.1));
    return osg::Matrixd::lookAt(eye, eye + ahead, {0, 0, 1});
}

bool check(osgViewer::Viewer &viewer, const Landscape &land, hulldown::OcclusionCallback &callback,
           const CheckOptions &options) {
    osg::Camera &camera = *viewer.getCamera();
    const osg::ref_ptr<PixelReader> reader = new PixelReader;
    camera.setFinalDrawCallback(reader);
    const osg::CullSettings settings = camera;
    const osg::Matrixd projection = camera.getProjectionMatrix();
    viewer.frame(); // in which the tiles make their meshes

    std::mt19937 random(options.seed + 1);
    bool same = true, culled = false;
    double before = 0, after = 0;
    std::printf("view  camera        differing pixels  drawables, with  cull ms, with\n");
    for (unsigned i = 0; i < options.views; i++) {
        camera.setCullSettings(settings);
        camera.setProjectionMatrix(projection);
        camera.setViewMatrix(viewOnFoot(land, i, random));
        const char *kind = vary(camera, options.everyCamera ? i : 0);
        callback.uninstall(*land.root);
        const Frame plain = draw(viewer, *reader);
        callback.install(*land.root);
        const Frame with = draw(viewer, *reader);

        size_t differing = 0;
        for (size_t k = 0; k < plain.pixels.size(); k++)
            differing += plain.pixels[k] != with.pixels[k];
        const bool moved = plain.projection != with.projection;
        std::printf("%4u  %-12s  %16zu  %9d %5d  %7.2f %5.2f%s\n", i, kind, differing,
                    plain.drawables, with.drawables, plain.cullMilliseconds, with.cullMilliseconds,
                    moved ? "  and the clip planes differ" : "");
        same &= differing == 0 && !moved;
        culled |= with.drawables < plain.drawables;
        before += plain.cullMilliseconds;
        after += with.cullMilliseconds;
    }
    std::printf("%s The cull traversal is %.1f times as fast.\n",
                !same    ? "THE PICTURES DIFFER."
                : culled ? "No pixel differs."
                         : "NOTHING WAS CULLED.",
                before / after);
    return same && culled;
}
