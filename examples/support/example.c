#include "support/example.h"

#include "support/output.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

manip_error example_error;
static int missed_figures;

void example_fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fflush(stdout);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(EXIT_FAILURE);
}

manip_status example_check(manip_status status, const char *call) {
    if (status < 0 && example_error.message[0])
        example_fail("error: %s", example_error.message);
    if (status < 0)
        example_fail("error: %s\n  in %s", manip_status_string(status), call);
    example_error.message[0] = '\0';
    return status;
}

const char *text(const char *format, ...) {
    static char texts[16][1024];
    static int last;
    last = (last + 1) % COUNT(texts);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(texts[last], sizeof texts[last], format, arguments);
    va_end(arguments);
    return texts[last];
}

int32_t require_frame(const manip_model *model, const char *name) {
    int32_t frame = manip_model_find_frame(model, name);
    if (frame >= 0)
        return frame;
    fprintf(stderr, "error: the robot has no frame \"%s\". Its frames are:\n", name);
    for (int32_t i = 0; manip_model_frame_name(model, i); i++)
        fprintf(stderr, "  %s\n", manip_model_frame_name(model, i));
    exit(EXIT_FAILURE);
}

void figure(const char *what, double value, const char *unit) {
    printf("%-58s %10.4g %s\n", what, value, unit);
}

static void bounded_figure(const char *what, double value, const char *unit, const char *relation,
                           double bound, bool met) {
    printf("%-58s %10.4g %-6s (%s %g)%s\n", what, value, unit, relation, bound,
           met ? "" : "  MISSED");
    missed_figures += !met;
}

void figure_at_most(const char *what, double value, const char *unit, double bound) {
    bounded_figure(what, value, unit, "at most", bound, value <= bound);
}

void figure_at_least(const char *what, double value, const char *unit, double bound) {
    bounded_figure(what, value, unit, "at least", bound, value >= bound);
}

void tally_add(tally *self, double value) {
    self->sum += fabs(value);
    self->count += 1;
    self->mean = self->sum / self->count;
    if (isnan(value) || fabs(value) > self->worst)
        self->worst = fabs(value);
}

void *grow(void *items, size_t count, size_t size) {
    if (count & (count - 1))
        return items;
    void *larger = realloc(items, (count ? 2 * count : 1) * size);
    if (!larger)
        example_fail("error: out of memory");
    return larger;
}

char *copy_text(const char *source) {
    if (!source)
        return NULL;
    size_t size = strlen(source) + 1;
    return memcpy(grow(NULL, 0, size), source, size);
}

static FILE *open_output(const char *name, const char *ending) {
    const char *path = text("%s%s%s", OUTPUT, name, ending);
    FILE *file = fopen(path, "w");
    if (!file)
        example_fail("error: cannot write %s", path);
    return file;
}

static void close_output(FILE *file) {
    bool failed = ferror(file);
    if (fclose(file) || failed)
        example_fail("error: cannot write into %s", OUTPUT);
}

int example_finish(const char *name, const char *title) {
    FILE *picture = open_output(name, ".plot.json");
    write_picture(picture, title);
    close_output(picture);
    FILE *table = open_output(name, ".csv");
    write_table(table);
    close_output(table);
    printf("wrote %s%s.csv\n", OUTPUT, name);
    if (missed_figures)
        printf("figures missed: %d\n", missed_figures);
    return missed_figures ? EXIT_FAILURE : EXIT_SUCCESS;
}
