// An OpenSceneGraph cull callback that skips the nodes which Hulldown finds hidden. Copy this file
// and its .cpp into an application; see docs/osg.md.
#ifndef HULLDOWN_OSG_OCCLUSION_CALLBACK_HPP
#define HULLDOWN_OSG_OCCLUSION_CALLBACK_HPP

#include <hulldown/hulldown.h>

#include <osg/Callback>
#include <osgUtil/CullVisitor>

#include <map>
#include <memory>
#include <mutex>

namespace hulldown {

// On a group, it asks about all the children in one batch and visits only those that may be seen.
// It serves every camera of a viewer, on any cull thread, and leaves the passes that nodes add,
// such as shadow maps, as they are.
class OcclusionCallback : public osg::NodeCallback {
  public:
    // `world` holds the terrain and the occluders, and must outlive this. Throws
    // std::runtime_error if Hulldown refuses `settings`.
    OcclusionCallback(const hd_world &world, const hd_view_desc &settings);

    // Puts this on each plain group and transform under `root` that has several children and no
    // cull callback. Call it for subgraphs that are added later, too.
    void install(osg::Node &root);
    void uninstall(osg::Node &root);

    void operator()(osg::Node *node, osg::NodeVisitor *visitor) override;

  protected:
    ~OcclusionCallback() override;

  private:
    class Pass;
    Pass &passFor(const osgUtil::CullVisitor &visitor);

    const hd_world &_world;
    hd_view_desc _settings;
    std::mutex _mutex;
    std::map<const osgUtil::CullVisitor *, std::unique_ptr<Pass>> _passes;
};

} // namespace hulldown

#endif
