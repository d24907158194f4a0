// An OpenSceneGraph cull callback that skips the nodes which Hulldown finds hidden. Copy this file
// and its .cpp into an application; see docs/osg.md.
#ifndef HULLDOWN_OSG_OCCLUSION_CALLBACK_HPP
#define HULLDOWN_OSG_OCCLUSION_CALLBACK_HPP

#include <hulldown/hulldown.hpp>

#include <osg/Callback>
#include <osg/observer_ptr>
#include <osgUtil/CullVisitor>

#include <map>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <unordered_map>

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
    // cull callback. Call it for subgraphs that are added later too, once they have their parents.
    void install(osg::Node &root);
    void uninstall(osg::Node &root);

    // How many of Hulldown's views it holds. Each goes in the first cull after its camera's end.
    size_t viewCount() const;

    void operator()(osg::Node *node, osg::NodeVisitor *visitor) override;

  protected:
    ~OcclusionCallback() override;

  private:
    class Pass;
    Pass &passFor(osgUtil::CullVisitor &visitor);

    // The PagedLOD nodes, and all that lie above one. The pager drops what is not visited, and
    // loads nothing for it, so these are visited even while they are hidden.
    class PagedPaths {
      public:
        void add(osg::Node &paged);
        // Sets the entry of `visited` for each of `count` children from `first` on that is one.
        void mark(const osg::Group &group, unsigned first, unsigned count, bool *visited) const;

      private:
        mutable std::shared_mutex _mutex;
        std::unordered_map<const osg::Node *, osg::observer_ptr<osg::Node>> _nodes;
        size_t _sizeWhenPruned = 0;
    };

    const hd_world &_world;
    hd_view_desc _settings;
    PagedPaths _pagedPaths;
    mutable std::mutex _mutex;
    std::map<const osgUtil::CullVisitor *, std::unique_ptr<Pass>> _passes;
};

} // namespace hulldown

#endif
