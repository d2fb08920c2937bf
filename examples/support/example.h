/* What the examples share: checks, figures, a table that becomes a CSV, and its picture.
 *
 *     CHECK(manip_model_load(ROBOTS "arm7.urdf", NULL, &model, &example_error));
 *     record("time", t);                                       in the loop
 *     record("error", e);
 *     int panel = plot_panel(PLOT_LOG_Y, "Tool error", "time (s)", "mm");
 *     plot_line(panel, "combined", "time", "error");
 *     figure_at_most("mean error", mean, "mm", 0.1);
 *     return example_finish("NAME", "One sentence over the picture");
 *
 * All texts are taken literally. Any failure here ends the program with a message. */
#ifndef EXAMPLES_SUPPORT_EXAMPLE_H
#define EXAMPLES_SUPPORT_EXAMPLE_H

#include <manip/manip.h>

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#define PI 3.14159265358979323846
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Pass this to set-up calls, and CHECK prints its message. */
extern manip_error example_error;

/* Exits on a negative status; yields any other. */
#define CHECK(call) example_check(call, #call)
manip_status example_check(manip_status status, const char *call);

/* Prints a message and exits with 1. */
_Noreturn void example_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A formatted text, which holds for the next 15 calls. */
const char *text(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The frame of that name; exits with the list of frames if there is none. */
int32_t require_frame(const manip_model *model, const char *name);

/* Each prints a line. A missed bound, or NaN, makes example_finish() fail. */
void figure(const char *what, double value, const char *unit);
void figure_at_most(const char *what, double value, const char *unit, double bound);
void figure_at_least(const char *what, double value, const char *unit, double bound);

/* The mean and the worst of the magnitudes that were added. Start it as {0}. */
typedef struct {
    double sum, count, mean, worst;
} tally;
void tally_add(tally *self, double value);

/* Appends a number to the column of that name, which its first use creates. Columns may differ in
 * length. A few thousand rows are plenty for a picture. */
void record(const char *column, double value);

enum {
    PLOT_LINEAR = 0,
    PLOT_LOG_X = 1,
    PLOT_LOG_Y = 2,
    PLOT_EQUAL = 4, /* equal scales, for paths */
    PLOT_TALL = 8,  /* fills a column of the picture alone */
    PLOT_NO_LEGEND = 16
};

/* Adds a panel to the picture, at any time, and returns its number. */
int plot_panel(int flags, const char *title, const char *x_label, const char *y_label);

/* Marks with the same label share a colour, in all panels, and a line of the legend. A NULL label
 * gives grey and no legend. Lines name two columns, which may be recorded later. */
void plot_line(int panel, const char *label, const char *x_column, const char *y_column);
void plot_dashed(int panel, const char *label, const char *x_column, const char *y_column);
void plot_level(int panel, const char *label, double y);
void plot_circle(int panel, const char *label, double x, double y, double radius);

/* `count` points, as pairs of x and y. A stick figure has a dot at each, and the later ones of a
 * label are drawn darker, like a stroboscopic photograph. A polygon is closed and filled. */
void plot_stick(int panel, const char *label, const double *points, int count);
void plot_polygon(int panel, const char *label, const double *points, int count);

/* Writes NAME.csv and the picture's description NAME.plot.json into the build's examples folder,
 * where plot.py turns them into NAME.png. Returns the program's exit code. */
int example_finish(const char *name, const char *title);

#endif
