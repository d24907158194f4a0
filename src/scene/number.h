// Numbers as people write them: with either decimal mark, and with their thousands grouped.
#ifndef HD_SCENE_NUMBER_H
#define HD_SCENE_NUMBER_H

#include "scene/text.h"

// Reads all of `text` as a finite number whose decimal mark is `mark`, '.' or ','. The other mark,
// a space or an apostrophe may stand between groups of three digits.
bool hd_parse_number(string_view text, char mark, double *value);

// The decimal marks under which some text is a number.
enum {
    READS_WITH_POINT = 1,
    READS_WITH_COMMA = 2,
    READS_WITH_EITHER = 3
};

// Reads `text` both ways, into `values`: with a point, and then with a comma.
unsigned hd_parse_either(string_view text, double values[2]);

#endif
