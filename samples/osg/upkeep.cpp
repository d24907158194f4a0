#include "upkeep.hpp"

#include "occlusion_callback.hpp"

#include <osg/PagedLOD>
#include <osg/ShapeDrawable>
#include <osg/View>
#include <osgUtil/SceneView>
#include <osgUtil/Statistics>

#include <cstdio>

namespace {

constexpr unsigned frameNumber = 7;

// Behind the wall.
osg::Node *makeCrate() {
    return new osg::ShapeDrawable(new osg::Box({0, 50, 0}, 1));
}

// Culls one frame from the origin, for a camera that then goes. Returns the number of drawables.
int cullOnce(osg::Node &root) {
    const osg::ref_ptr<osg::View> view = new osg::View;
    const osg::ref_ptr<osgUtil::SceneView> scene = new osgUtil::SceneView;
    scene->setCamera(view->getCamera());
    scene->setDefaults();
    scene->setComputeNearFarMode(osg::CullSettings::DO_NOT_COMPUTE_NEAR_FAR);
    scene->setViewport(0, 0, 640, 360);
    scene->setViewMatrixAsLookAt({0, 0, 0}, {0, 1, 0}, {0, 0, 1});
    scene->setSceneData(&root);
    const osg::ref_ptr<osg::FrameStamp> stamp = new osg::FrameStamp;
    stamp->setFrameNumber(frameNumber);
    scene->setFrameStamp(stamp);
    scene->cull();
    osgUtil::Statistics statistics;
    scene->getStats(statistics);
    return statistics.numDrawables;
}

bool expect(bool holds, const char *otherwise) {
    if (!holds) std::puts(otherwise);
    return holds;
}

} // namespace

bool checkUpkeep() {
    hd_brush wall{};
    wall.box = {{-20, 10, -20}, {20, 11, 20}};
    hd_world_desc desc{};
    desc.brushes = &wall;
    desc.brush_count = 1;
    const hulldown::World world(desc);
    const osg::ref_ptr<hulldown::OcclusionCallback> callback =
        new hulldown::OcclusionCallback(*world, {});
    const osg::ref_ptr<osg::Group> root = new osg::Group, district = new osg::Group;
    for (int i = 0; i < 4; i++) root->addChild(makeCrate());
    root->addChild(district);
    callback->install(*root);

    const osg::ref_ptr<osg::PagedLOD> paged = new osg::PagedLOD;
    paged->addChild(makeCrate(), 0, 1000, "crate.osgb");
    district->addChild(paged);
    callback->install(*paged);

    bool sound = expect(cullOnce(*root) == 1, "ONLY THE PAGED CRATE SHOULD BE VISITED.");
    sound &= expect(paged->getFrameNumber(0) == frameNumber, "A HIDDEN PAGEDLOD WOULD EXPIRE.");
    for (int i = 0; i < 3; i++) cullOnce(*root);
    return expect(callback->viewCount() == 1, "THE VIEWS OF CAMERAS THAT HAVE GONE ARE KEPT.") &&
           sound;
}
