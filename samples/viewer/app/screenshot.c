// One view, into a file.
#include "app/hud.h"

#include <stdlib.h>

int run_screenshot(viewer *viewer, const options *options) {
    viewer->shows_counts = viewer->shows_map = options->hud;
    frame_report report = viewer_draw(viewer);
    draw_hud(viewer, &report);
    uint8_t *pixels = renderer_read(&viewer->renderer);
    save_picture(options->screenshot, pixels, options->width, options->height);
    free(pixels);
    return 0;
}
