// Turns a camera that was typed as one argument into a table of one row.
#ifndef HD_SCENE_CAMERA_TEXT_H
#define HD_SCENE_CAMERA_TEXT_H

#include "scene/table/header.h"

// "1,2,ground+3,90,fov=40" becomes "x,y,above_ground,heading,fov,pitch\n1,2,3,90,40,0\n". Each name
// must be one of `columns`. `label` names the text in messages. The caller frees `csv`.
hd_status hd_camera_text_to_table(const char *text, const char *label, const column *columns,
                                  size_t count, char_list *csv, hd_error *error);

#endif
