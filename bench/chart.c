#include "chart.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

// In pixels.
enum {
    PANEL_WIDTH = 330,
    PANEL_HEIGHT = 270,
    PLOT_LEFT = 56,
    PLOT_TOP = 30,
    PLOT_WIDTH = 256,
    PLOT_HEIGHT = 190,
    LEGEND_HEIGHT = 62
};

// Okabe and Ito's colours, which colour-blind readers can tell apart. Methods take them in turn.
static const char *const colours[] = {"#0072b2", "#777777", "#009e73", "#d55e00", "#cc79a7"};

enum {
    CURVES = sizeof colours / sizeof *colours
};

// Both axes are logarithmic. Kept is drawn as its excess over 1, where the good methods differ.
typedef struct axes {
    double low[2], high[2];
} axes;

void chart_add(chart *picture, const comparison *compared) {
    chart_panel *panel = &picture->panels[picture->count++];
    panel->scene = compared->scene->name;
    for (uint32_t i = 0; i < compared->count; i++) {
        const method *culler = &compared->methods[i];
        const result *own = &compared->results[i];
        if (!culler->charted || own->visible == 0) continue;
        chart_point *point = &panel->points[panel->count++];
        *point = (chart_point){.microseconds = own->mean,
                               .kept = own->listed / own->visible,
                               .wrong = own->wrong > 0,
                               .is_default = !strcmp(culler->setting, "default")};
        memcpy(point->method, culler->name, sizeof point->method);
    }
}

static double scaled(double value, int axis) {
    const double least_excess = 0.01;
    return log(axis ? value : fmax(value - 1, least_excess));
}

static axes axes_of(const chart_panel *panel) {
    const double margin = 0.3;
    axes range = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (const chart_point *point = panel->points; point < panel->points + panel->count; point++) {
        for (int axis = 0; axis < 2; axis++) {
            double at = scaled(axis ? point->microseconds : point->kept, axis);
            range.low[axis] = fmin(range.low[axis], at - margin);
            range.high[axis] = fmax(range.high[axis], at + margin);
        }
    }
    return range;
}

static double place(const axes *range, double value, int axis) {
    double part = (scaled(value, axis) - range->low[axis]) / (range->high[axis] - range->low[axis]);
    return axis ? PLOT_TOP + PLOT_HEIGHT * (1 - part) : PLOT_LEFT + PLOT_WIDTH * part;
}

static void draw_grid(FILE *file, const axes *range) {
    static const double kept[] = {1.01, 1.02, 1.05, 1.1, 1.2, 1.3, 1.5, 2,
                                  3,    5,    10,   30,  100, 300, 1000};
    static const double times[] = {10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 2e4, 5e4, 1e5};
    const double label_width = 24;
    double last = 0;
    for (size_t i = 0; i < sizeof kept / sizeof *kept; i++) {
        double x = place(range, kept[i], 0);
        if (x < PLOT_LEFT || x > PLOT_LEFT + PLOT_WIDTH || x < last + label_width) continue;
        fprintf(file, "<path d='M%.1f %dv%d' stroke='#e4e4e4'/>", x, PLOT_TOP, PLOT_HEIGHT);
        fprintf(file, "<text x='%.1f' y='%d' text-anchor='middle'>%g</text>\n", x,
                PLOT_TOP + PLOT_HEIGHT + 15, kept[i]);
        last = x;
    }
    for (size_t i = 0; i < sizeof times / sizeof *times; i++) {
        double y = place(range, times[i], 1);
        if (y < PLOT_TOP || y > PLOT_TOP + PLOT_HEIGHT) continue;
        fprintf(file, "<path d='M%d %.1fh%d' stroke='#e4e4e4'/>", PLOT_LEFT, y, PLOT_WIDTH);
        fprintf(file, "<text x='%d' y='%.1f' text-anchor='end'>%g</text>\n", PLOT_LEFT - 5, y + 4,
                times[i]);
    }
    fprintf(file, "<rect x='%d' y='%d' width='%d' height='%d' fill='none' stroke='#999'/>\n",
            PLOT_LEFT, PLOT_TOP, PLOT_WIDTH, PLOT_HEIGHT);
    fprintf(file, "<text x='%d' y='%d' text-anchor='middle'>kept: listed over visible</text>\n",
            PLOT_LEFT + PLOT_WIDTH / 2, PLOT_TOP + PLOT_HEIGHT + 31);
    fprintf(file,
            "<text transform='translate(14 %d) rotate(-90)' text-anchor='middle'>"
            "microseconds a frame</text>\n",
            PLOT_TOP + PLOT_HEIGHT / 2);
}

static void draw_point(FILE *file, double x, double y, const char *colour,
                       const chart_point *point) {
    fprintf(file, "<circle cx='%.1f' cy='%.1f' r='3' fill='%s' stroke='%s' stroke-width='1.5'/>\n",
            x, y, point->wrong ? "#fff" : colour, colour);
    if (point->is_default)
        fprintf(file, "<circle cx='%.1f' cy='%.1f' r='7' fill='none' stroke='%s'/>\n", x, y,
                colour);
}

// Of a method's settings, the tightest that is faster than `microseconds`.
static const chart_point *next_on_curve(const chart_panel *panel, const char *name,
                                        double microseconds) {
    const chart_point *best = NULL;
    for (const chart_point *point = panel->points; point < panel->points + panel->count; point++)
        if (!strcmp(point->method, name) && point->microseconds < microseconds &&
            (!best || point->kept < best->kept))
            best = point;
    return best;
}

// The line joins the settings that no other setting of the method beats on both counts.
static void draw_curve(FILE *file, const chart_panel *panel, const axes *range, const char *name,
                       const char *colour) {
    fprintf(file, "<polyline fill='none' stroke='%s' stroke-width='1.5' points='", colour);
    for (const chart_point *point = next_on_curve(panel, name, INFINITY); point;
         point = next_on_curve(panel, name, point->microseconds))
        fprintf(file, "%.1f,%.1f ", place(range, point->kept, 0),
                place(range, point->microseconds, 1));
    fputs("'/>\n", file);
    for (const chart_point *point = panel->points; point < panel->points + panel->count; point++)
        if (!strcmp(point->method, name))
            draw_point(file, place(range, point->kept, 0), place(range, point->microseconds, 1),
                       colour, point);
}

// A plug-in's name is its own text. Anything in it but plain ASCII is left out.
static void draw_label(FILE *file, int x, int y, const char *text) {
    fprintf(file, "<text x='%d' y='%d' font-size='13'>", x + 12, y + 4);
    for (; *text; text++)
        if (*text >= ' ' && *text <= '~')
            fprintf(file, strchr("<>&", *text) ? "&#%d;" : "%c", *text);
    fputs("</text>\n", file);
}

static void draw_legend(FILE *file, const char *const *names, int count) {
    const int letter_width = 7, gap = 36;
    for (int i = 0, x = PLOT_LEFT; i < count; x += gap + letter_width * (int)strlen(names[i++])) {
        draw_point(file, x, 20, colours[i], &(chart_point){0});
        draw_label(file, x, 20, names[i]);
    }
    draw_point(file, PLOT_LEFT, 44, "#333", &(chart_point){.is_default = true});
    draw_label(file, PLOT_LEFT, 44, "default setting");
    draw_point(file, PLOT_LEFT + 140, 44, "#333", &(chart_point){.wrong = true});
    draw_label(file, PLOT_LEFT + 140, 44,
               "culled visible objects. Lower and to the left is better.");
}

static int list_methods(const chart *picture, const char *names[CURVES]) {
    int count = 0;
    const chart_panel *panel = picture->panels;
    for (const chart_point *point = panel->points; point < panel->points + panel->count; point++) {
        int known = 0;
        while (known < count && strcmp(names[known], point->method) != 0) known++;
        if (known == count && count < CURVES) names[count++] = point->method;
    }
    return count;
}

void chart_write(const chart *picture, const char *path) {
    FILE *file = fopen(path, "w");
    if (!file) fail("cannot write %s: %s", path, strerror(errno));
    int across = picture->count > 4 ? 3 : 2, rows = (picture->count + across - 1) / across;
    int width = across * PANEL_WIDTH, height = LEGEND_HEIGHT + rows * PANEL_HEIGHT;
    fprintf(file,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d' "
            "font-family='sans-serif' font-size='11' fill='#222'>\n"
            "<title>Time against kept</title><rect width='100%%' height='100%%' fill='#fff'/>\n",
            width, height, width, height);
    const char *names[CURVES];
    int curves = list_methods(picture, names);
    draw_legend(file, names, curves);
    for (int i = 0; i < picture->count; i++) {
        const chart_panel *panel = &picture->panels[i];
        if (!panel->count) continue;
        axes range = axes_of(panel);
        fprintf(file, "<g transform='translate(%d %d)'>\n", i % across * PANEL_WIDTH,
                LEGEND_HEIGHT + i / across * PANEL_HEIGHT);
        fprintf(file, "<text x='%d' y='%d' font-size='14' font-weight='bold'>%s</text>\n",
                PLOT_LEFT, PLOT_TOP - 8, panel->scene);
        draw_grid(file, &range);
        for (int k = 0; k < curves; k++) draw_curve(file, panel, &range, names[k], colours[k]);
        fputs("</g>\n", file);
    }
    fputs("</svg>\n", file);
    if (ferror(file) || fclose(file)) fail("cannot write %s: %s", path, strerror(errno));
}
