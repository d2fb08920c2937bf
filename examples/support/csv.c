/* The recorded columns and their CSV. */
#include "support/example.h"
#include "support/output.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    char *name;
    double *values;
    size_t count;
} series;

static series *columns;
static size_t column_count;

static size_t find_column(const char *name) {
    size_t i = 0;
    while (i < column_count && strcmp(columns[i].name, name) != 0)
        i++;
    return i;
}

size_t column_index(const char *name) {
    size_t i = find_column(name);
    if (i == column_count)
        example_fail("error: the column \"%s\" is plotted but was never recorded", name);
    return i;
}

void record(const char *column, double value) {
    size_t i = find_column(column);
    if (i == column_count) {
        columns = grow(columns, column_count, sizeof *columns);
        columns[column_count++] = (series){copy_text(column), NULL, 0};
    }
    series *target = &columns[i];
    target->values = grow(target->values, target->count, sizeof(double));
    target->values[target->count++] = value;
}

/* Names come from robot files. Quotes keep one in its cell, and an apostrophe keeps a spreadsheet
 * from running it as a formula. */
static void write_name(FILE *file, const char *name) {
    char first = name[strspn(name, " \t\r\n")];
    fputs(first && strchr("=+-@", first) ? "\"'" : "\"", file);
    for (; *name; name++) {
        if (*name == '"')
            fputc('"', file);
        fputc(*name, file);
    }
    fputc('"', file);
}

void write_table(FILE *file) {
    size_t rows = 0;
    for (size_t i = 0; i < column_count; i++) {
        write_name(file, columns[i].name);
        fputc(i + 1 < column_count ? ',' : '\n', file);
        rows = columns[i].count > rows ? columns[i].count : rows;
    }
    for (size_t row = 0; row < rows; row++)
        for (size_t i = 0; i < column_count; i++) {
            if (row < columns[i].count)
                fprintf(file, "%.10g", columns[i].values[row]);
            fputc(i + 1 < column_count ? ',' : '\n', file);
        }
    for (size_t i = 0; i < column_count; i++) {
        free(columns[i].name);
        free(columns[i].values);
    }
    free(columns);
    columns = NULL;
    column_count = 0;
}
