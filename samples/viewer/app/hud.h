// The counts, the legend, the help and the map, drawn over a frame.
#ifndef VIEWER_HUD_H
#define VIEWER_HUD_H

#include "app/viewer.h"

void draw_hud(viewer *viewer, const frame_report *report);

#endif
