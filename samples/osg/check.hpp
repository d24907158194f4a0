// Draws views with the callback and without it, and compares their pixels and their cull times.
#ifndef HULLDOWN_OSG_CHECK_HPP
#define HULLDOWN_OSG_CHECK_HPP

#include "landscape.hpp"
#include "occlusion_callback.hpp"

#include <osgViewer/Viewer>

// Where a person might stand and look: at a village for odd numbers, and anywhere for even.
osg::Matrixd viewOnFoot(const Landscape &land, unsigned number, std::mt19937 &random);

struct CheckOptions {
    unsigned views = 0, seed = 1;
    bool everyCamera = false; // and not only eyes on foot under the default settings
};

// Prints a table. True if no pixel differs and something was culled.
bool check(osgViewer::Viewer &viewer, const Landscape &land, hulldown::OcclusionCallback &callback,
           const CheckOptions &options);

#endif
