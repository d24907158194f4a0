// The chart of time against kept.
#ifndef HD_BENCH_CHART_H
#define HD_BENCH_CHART_H

#include "comparison.h"

enum {
    CHART_PANELS = 7
};

typedef struct chart_point {
    char method[METHOD_NAME_SIZE];
    double microseconds, kept;
    bool wrong, is_default;
} chart_point;

typedef struct chart_panel {
    const char *scene;
    chart_point points[MAX_METHODS];
    int count;
} chart_panel;

typedef struct chart {
    chart_panel panels[CHART_PANELS];
    int count;
} chart;

// Adds a panel with the comparison's charted methods.
void chart_add(chart *picture, const comparison *compared);

// Writes SVG.
void chart_write(const chart *picture, const char *path);

#endif
