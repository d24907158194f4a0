// Keeps the libraries that read files away from the network.
#ifndef HD_SCENE_OFFLINE_H
#define HD_SCENE_OFFLINE_H

#include "scene/store.h"

// Calls `work` on a thread of its own that cannot reach the network, and waits for it. On that
// thread GDAL prints nothing, and numbers are in the C locale.
hd_status hd_run_offline(hd_status (*work)(void *context), void *context, hd_error *error);

#endif
