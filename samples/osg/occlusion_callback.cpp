// By default OpenSceneGraph works its near and far planes out from the nodes that it has visited.
// That asks two things of an occlusion culler, which this file calls the depth range's rules:
//
// 1. The near plane is unknown during the traversal, and it may cut an occluder open. So Hulldown
//    is given the farthest that it can come to, and whatever is nearer is always visited.
// 2. Skipping a node may move the planes, and with them every depth in the picture. So a hidden
//    node that could widen the range is visited all the same. Taken farthest first, those are few.
#include "occlusion_callback.hpp"

#include <osg/MatrixTransform>
#include <osg/Notify>
#include <osg/PagedLOD>
#include <osg/PositionAttitudeTransform>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <typeinfo>
#include <vector>

namespace hulldown {
namespace {

// With fewer children, a batch costs about what it can save.
constexpr unsigned fewestChildren = 4;
constexpr unsigned batchSize = 128;
// Bounds and the depth range are worked out in floats.
constexpr double floatSlack = 1e-6;

// Other kinds of group choose among their children, which only they can do.
bool visitsEveryChild(const osg::Node &node) {
    return typeid(node) == typeid(osg::Group) || typeid(node) == typeid(osg::MatrixTransform) ||
           typeid(node) == typeid(osg::PositionAttitudeTransform);
}

// Calls `act` on each group that stands in the world's space.
template <typename Action> class GroupFinder : public osg::NodeVisitor {
  public:
    explicit GroupFinder(Action act) : osg::NodeVisitor(TRAVERSE_ALL_CHILDREN), _act(act) {
        setNodeMaskOverride(~0U);
    }

    void apply(osg::Group &group) override {
        _act(group);
        traverse(group);
    }

    void apply(osg::Transform &transform) override {
        if (transform.getReferenceFrame() == osg::Transform::RELATIVE_RF && !transform.asCamera())
            apply(static_cast<osg::Group &>(transform));
    }

    void apply(osg::Projection & /*overlay*/) override {
    }

  private:
    Action _act;
};

// No less than the most that `matrix` lengthens a vector, by Gershgorin's circle theorem.
double greatestStretch(const osg::Matrixd &matrix) {
    double most = 0;
    for (int i = 0; i < 3; i++) {
        double sum = 0;
        for (int k = 0; k < 3; k++) {
            sum += std::abs(matrix(i, 0) * matrix(k, 0) + matrix(i, 1) * matrix(k, 1) +
                            matrix(i, 2) * matrix(k, 2));
        }
        most = std::max(most, sum);
    }
    return std::sqrt(most);
}

// Distances along the view.
struct DepthRange {
    double nearest, farthest;
};

DepthRange rangeOf(const osg::Vec3d &centre, double radius, const osg::Matrixd &view) {
    double depth =
        -(centre.x() * view(0, 2) + centre.y() * view(1, 2) + centre.z() * view(2, 2) + view(3, 2));
    return {depth - radius, depth + radius};
}

double farthestInScene(const osg::Camera &camera, const osg::Matrixd &view) {
    osg::BoundingSphere scene;
    for (unsigned i = 0; i < camera.getNumChildren(); i++)
        scene.expandBy(camera.getChild(i)->getBound());
    double radius = 1.01 * scene.radius() * greatestStretch(view);
    return std::max(rangeOf(scene.center(), radius, view).farthest, 1.0);
}

// Rule 1. Replaces the depths of `camera`, and returns where its near plane is.
double assumeDepthRange(const osgUtil::CullVisitor &visitor, double farthest, hd_camera &camera) {
    float *matrix = camera.projection;
    camera.depth = HD_DEPTH_ONE_TO_ZERO;
    matrix[2] = matrix[6] = matrix[10] = 0;
    if (matrix[11] == 0) { // orthographic: only what lies wholly behind the eye is dropped
        matrix[10] = static_cast<float>(matrix[15] / farthest);
        matrix[14] = matrix[15];
        return 0;
    }
    double nearest = std::max(farthest * visitor.getNearFarRatio(), 1e-3);
    matrix[14] = static_cast<float>(-matrix[11] * nearest);
    return nearest;
}

template <typename Map, typename Test> void eraseIf(Map &map, Test goes) {
    for (auto entry = map.begin(); entry != map.end();)
        entry = goes(entry->second) ? map.erase(entry) : std::next(entry);
}

} // namespace

void OcclusionCallback::PagedPaths::add(osg::Node &paged) {
    const std::lock_guard<std::shared_mutex> lock(_mutex);
    if (_nodes.size() > 2 * _sizeWhenPruned) {
        eraseIf(_nodes, [](const osg::observer_ptr<osg::Node> &node) { return !node.valid(); });
        _sizeWhenPruned = _nodes.size();
    }
    for (const osg::NodePath &path : paged.getParentalNodePaths())
        for (osg::Node *node : path) _nodes[node] = node;
}

void OcclusionCallback::PagedPaths::mark(const osg::Group &group, unsigned first, unsigned count,
                                         bool *visited) const {
    const std::shared_lock<std::shared_mutex> lock(_mutex);
    for (unsigned i = 0; i < count && !_nodes.empty(); i++)
        visited[i] = visited[i] || _nodes.count(group.getChild(first + i));
}

// One cull visitor's view of the world. Only that visitor's thread uses it.
class OcclusionCallback::Pass {
  public:
    Pass(const OcclusionCallback &owner, osgUtil::CullVisitor *visitor)
        : _hulldown(&owner._world, owner._settings), _pagedPaths(owner._pagedPaths),
          _visitor(visitor) {
        if (!_hulldown) throw std::runtime_error(_hulldown.error().message);
    }

    bool visitorLives() const {
        return _visitor.valid();
    }

    // Culls, once for each frame and eye. False if there are no answers to be had.
    bool prepare(osgUtil::CullVisitor &visitor) {
        const osg::Matrixd view = *visitor.getCurrentRenderStage()->getInitialViewMatrix();
        const osg::Matrixd projection = *visitor.getProjectionMatrix();
        if (_frame == visitor.getTraversalNumber() && _view == view && _projection == projection)
            return _ready;
        _frame = visitor.getTraversalNumber();
        _view = view;
        _projection = projection;
        _eyeToWorld.invert(view);
        _computesRange =
            visitor.getComputeNearFarMode() != osg::CullSettings::DO_NOT_COMPUTE_NEAR_FAR;

        // The eye goes in doubles, and the float matrix only turns.
        hd_camera camera{};
        for (int i = 0; i < 16; i++) {
            camera.view[i] = i >= 12 && i < 15 ? 0 : static_cast<float>(view.ptr()[i]);
            camera.projection[i] = static_cast<float>(projection.ptr()[i]);
        }
        for (int i = 0; i < 3; i++) camera.origin[i] = _eyeToWorld(3, i);
        if (_computesRange) {
            _assumedNear = assumeDepthRange(
                visitor, farthestInScene(*visitor.getCurrentCamera(), view), camera);
        }
        _ready = _hulldown.cull(camera).status == HD_OK;
        if (!_ready) OSG_WARN << "Hulldown: " << _hulldown.error().message << '\n';
        return _ready;
    }

    void visitChildren(osg::Group &group, osgUtil::CullVisitor &visitor) {
        const osg::Matrixd toWorld = *visitor.getModelViewMatrix() * _eyeToWorld;
        const size_t firstHeld = _held.size();
        for (unsigned first = 0; first < group.getNumChildren(); first += batchSize)
            visitBatch(group, first, toWorld, visitor);

        // Rule 2. A visit may add to `_held`, and takes away what it adds.
        std::sort(_held.begin() + static_cast<ptrdiff_t>(firstHeld), _held.end(),
                  [](const Held &a, const Held &b) { return a.range.farthest < b.range.farthest; });
        while (_held.size() > firstHeld) {
            Held next = _held.back();
            _held.pop_back();
            if (mayWiden(next.range, visitor)) next.node->accept(visitor);
        }
    }

  private:
    // A hidden node that may yet have to be visited.
    struct Held {
        osg::Node *node;
        DepthRange range;
    };

    static bool mayWiden(DepthRange range, const osgUtil::CullVisitor &visitor) {
        return range.nearest < visitor.getCalculatedNearPlane() ||
               range.farthest > visitor.getCalculatedFarPlane();
    }

    void visitBatch(osg::Group &group, unsigned first, const osg::Matrixd &toWorld,
                    osgUtil::CullVisitor &visitor) {
        const unsigned count = std::min(group.getNumChildren() - first, batchSize);
        const double stretch = greatestStretch(toWorld);
        std::array<hd_sphere, batchSize> spheres;
        for (unsigned i = 0; i < count; i++) {
            const osg::Node &child = *group.getChild(first + i);
            const osg::Vec3d local = child.getBound().center();
            const osg::Vec3d centre =
                osg::Matrixd::transform3x3(local, toWorld) + toWorld.getTrans();
            double size = std::abs(local.x()) + std::abs(local.y()) + std::abs(local.z());
            double radius = child.getBound().radius() * (1 + floatSlack) + size * floatSlack;
            // Hulldown shows a sphere whose radius is negative.
            spheres[i] = {{centre.x(), centre.y(), centre.z()},
                          child.isCullingActive() ? radius * stretch : -1};
        }
        const hd_queries queries = Queries(spheres.data(), count).spheres();
        std::array<bool, batchSize> shown;
        hd_query_batch(_hulldown, &queries, shown.data()); // which shows all if it fails
        _pagedPaths.mark(group, first, count, shown.data());

        const double viewStretch = greatestStretch(_view);
        for (unsigned i = 0; i < count; i++) {
            osg::Node *child = group.getChild(first + i);
            if (shown[i] || (_computesRange && sift(*child, spheres[i], viewStretch, visitor)))
                child->accept(visitor);
        }
    }

    // Applies the depth range's rules to a hidden node. True if it must be visited now.
    bool sift(osg::Node &node, const hd_sphere &sphere, double viewStretch,
              osgUtil::CullVisitor &visitor) {
        const osg::Vec3d centre(sphere.centre[0], sphere.centre[1], sphere.centre[2]);
        DepthRange range = rangeOf(centre, sphere.radius * viewStretch, _view);
        if (range.farthest < 0) return false; // behind the eye
        if (range.nearest <= _assumedNear) return true;
        if (mayWiden(range, visitor) && !visitor.isCulled(node)) _held.push_back({&node, range});
        return false;
    }

    View _hulldown;
    const PagedPaths &_pagedPaths;
    osg::observer_ptr<osgUtil::CullVisitor> _visitor;
    unsigned _frame = 0;
    osg::Matrixd _view, _projection, _eyeToWorld;
    bool _ready = false, _computesRange = false;
    double _assumedNear = 0;
    std::vector<Held> _held;
};

OcclusionCallback::OcclusionCallback(const hd_world &world, const hd_view_desc &settings)
    : _world(world), _settings(settings) {
    _settings.queries = true;
    _settings.error = nullptr;
    const Pass trial(*this, nullptr); // so that bad settings throw here, and not in a frame
}

OcclusionCallback::~OcclusionCallback() = default;

void OcclusionCallback::install(osg::Node &root) {
    GroupFinder finder([this](osg::Group &group) {
        if (dynamic_cast<osg::PagedLOD *>(&group)) _pagedPaths.add(group);
        if (visitsEveryChild(group) && group.getNumChildren() >= fewestChildren &&
            !group.getCullCallback())
            group.setCullCallback(this);
    });
    root.accept(finder);
}

void OcclusionCallback::uninstall(osg::Node &root) {
    const osg::ref_ptr<OcclusionCallback> alive(this);
    GroupFinder finder([this](osg::Group &group) { group.removeCullCallback(this); });
    root.accept(finder);
}

OcclusionCallback::Pass &OcclusionCallback::passFor(osgUtil::CullVisitor &visitor) {
    const std::lock_guard<std::mutex> lock(_mutex);
    eraseIf(_passes,
            [](const std::unique_ptr<Pass> &pass) { return !pass || !pass->visitorLives(); });
    std::unique_ptr<Pass> &pass = _passes[&visitor];
    if (!pass) pass = std::make_unique<Pass>(*this, &visitor);
    return *pass;
}

size_t OcclusionCallback::viewCount() const {
    const std::lock_guard<std::mutex> lock(_mutex);
    return _passes.size();
}

void OcclusionCallback::operator()(osg::Node *node, osg::NodeVisitor *visitor) {
    osgUtil::CullVisitor *culler = visitor->asCullVisitor();
    const osg::Camera *camera = culler ? culler->getCurrentCamera() : nullptr;
    if (camera && camera->getView() && visitsEveryChild(*node) && !getNestedCallback()) {
        Pass &pass = passFor(*culler);
        if (pass.prepare(*culler)) {
            pass.visitChildren(*node->asGroup(), *culler);
            return;
        }
    }
    traverse(node, visitor);
}

} // namespace hulldown
