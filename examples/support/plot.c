/* The panels of a picture, and their description for plot.py. */
#include "support/example.h"
#include "support/output.h"

#include <stdlib.h>
#include <string.h>

/* A panel, or a mark in one. */
typedef struct {
    const char *kind;
    int panel, flags;
    char *label, *x, *y; /* a panel's title and axes, or a mark's label and columns */
    double *numbers;
    size_t count;
} element;

static element *elements;
static size_t element_count;
static int panel_count;

static element *add(const char *kind, int panel, const char *label, const char *x, const char *y) {
    if (panel < 0 || panel >= panel_count)
        example_fail("error: there is no panel %d", panel);
    elements = grow(elements, element_count, sizeof *elements);
    elements[element_count] =
        (element){kind, panel, 0, copy_text(label), copy_text(x), copy_text(y), NULL, 0};
    return &elements[element_count++];
}

static void add_shape(const char *kind, int panel, const char *label, const double *numbers,
                      int count) {
    element *shape = add(kind, panel, label, NULL, NULL);
    for (int i = 0; i < count; i++) {
        shape->numbers = grow(shape->numbers, shape->count, sizeof(double));
        shape->numbers[shape->count++] = numbers[i];
    }
}

int plot_panel(int flags, const char *title, const char *x_label, const char *y_label) {
    int panel = panel_count++;
    add("panel", panel, title, x_label, y_label)->flags = flags;
    return panel;
}

void plot_line(int panel, const char *label, const char *x_column, const char *y_column) {
    add("line", panel, label, x_column, y_column);
}

void plot_dashed(int panel, const char *label, const char *x_column, const char *y_column) {
    add("dashed", panel, label, x_column, y_column);
}

void plot_level(int panel, const char *label, double y) {
    add_shape("level", panel, label, &y, 1);
}

void plot_circle(int panel, const char *label, double x, double y, double radius) {
    add_shape("circle", panel, label, (double[]){x, y, radius}, 3);
}

void plot_stick(int panel, const char *label, const double *points, int count) {
    add_shape("stick", panel, label, points, 2 * count);
}

void plot_polygon(int panel, const char *label, const double *points, int count) {
    add_shape("polygon", panel, label, points, 2 * count);
}

static void write_text(FILE *file, const char *key, const char *value) {
    fprintf(file, "\"%s\": \"", key);
    for (; value && *value; value++)
        if ((unsigned char)*value < ' ' || *value == '"' || *value == '\\')
            fprintf(file, "\\u%04x", (unsigned)*value);
        else
            fputc(*value, file);
    fputs("\", ", file);
}

static void write_element(FILE *file, const element *item) {
    fputs("\n{", file);
    write_text(file, "kind", item->kind);
    write_text(file, "label", item->label);
    if (strcmp(item->kind, "panel") == 0) {
        write_text(file, "x", item->x);
        write_text(file, "y", item->y);
        fprintf(file, "\"flags\": %d, ", item->flags);
    } else if (item->x && item->y) {
        fprintf(file, "\"columns\": [%zu, %zu], ", column_index(item->x), column_index(item->y));
    }
    fprintf(file, "\"panel\": %d, \"numbers\": [", item->panel);
    for (size_t i = 0; i < item->count; i++) {
        fputs(i ? ", " : "", file);
        if (isfinite(item->numbers[i]))
            fprintf(file, "%.8g", item->numbers[i]);
        else
            fputs("null", file);
    }
    fputs("]}", file);
}

void write_picture(FILE *file, const char *title) {
    fputc('{', file);
    write_text(file, "title", title);
    fputs("\"elements\": [", file);
    for (size_t i = 0; i < element_count; i++) {
        fputs(i ? "," : "", file);
        write_element(file, &elements[i]);
        free(elements[i].label);
        free(elements[i].x);
        free(elements[i].y);
        free(elements[i].numbers);
    }
    fputs("]}\n", file);
    free(elements);
    elements = NULL;
    element_count = 0;
    panel_count = 0;
}
