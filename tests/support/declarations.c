#include "support/declarations.h"

#include "support/test.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void blank_comments(char *text) {
    for (char *start = strstr(text, "/*"); start; start = strstr(start, "/*"))
        memset(start, ' ', (size_t)(strstr(start, "*/") + 2 - start));
}

char *read_sources(const char *pattern) {
    char path[4096], *text = NULL;
    size_t length = 0;
    glob_t files;
    snprintf(path, sizeof path, "%s/%s", SOURCE_DIR, pattern);
    ck_assert_int_eq(glob(path, 0, NULL, &files), 0);
    FILE *all = open_memstream(&text, &length);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        FILE *file = fopen(files.gl_pathv[i], "r");
        ck_assert_ptr_nonnull(file);
        for (int c = getc(file); c != EOF; c = getc(file))
            putc(c, all);
        ck_assert_int_eq(fclose(file), 0);
    }
    ck_assert_int_eq(fclose(all), 0);
    globfree(&files);
    blank_comments(text);
    return text;
}

static field_kind kind_of(const char *type, bool pointer) {
    if (strcmp(type, "double") == 0)
        return pointer ? FIELD_NUMBERS : FIELD_NUMBER;
    return strstr(type, "int32_t") && !pointer ? FIELD_INTEGER : FIELD_OTHER;
}

/* Such as "const double *lower" or "double start[3], end[3]". */
static void read_declaration(char *text, declared_struct *type) {
    char *rest = NULL;
    const char *base = strtok_r(text, " \n", &rest);
    if (base && strcmp(base, "const") == 0)
        base = strtok_r(NULL, " \n", &rest);
    for (char *name; base && (name = strtok_r(NULL, " \n,", &rest));) {
        declared_field field = {.kind = kind_of(base, *name == '*')};
        field.width = field.kind == FIELD_INTEGER ? 4 : 8;
        snprintf(field.name, sizeof field.name, "%s", name + (*name == '*'));
        const char *bracket = strchr(name, '[');
        for (long i = bracket ? strtol(bracket + 1, NULL, 10) : 1; i > 0; i--) {
            ck_assert_int_lt(type->count, COUNT(type->fields));
            field.offset = type->size;
            type->fields[type->count++] = field;
            type->size += field.width;
        }
    }
}

static int read_structs(declared_struct *types, int capacity) {
    static const char opening[] = "typedef struct {";
    char *text = read_sources("include/manip/*.h"), *rest = NULL;
    int count = 0;
    for (char *body = strstr(text, opening), *end; body; body = strstr(end + 1, opening)) {
        ck_assert_int_lt(count, capacity);
        declared_struct *type = types + count++;
        end = strchr(body, '}');
        ck_assert_int_eq(sscanf(end, "} %47[a-z_]", type->name), 1);
        *end = '\0';
        if (strcmp(type->name, "manip_error") == 0)
            continue;
        for (char *line = strtok_r(body + strlen(opening), ";", &rest); line;
             line = strtok_r(NULL, ";", &rest))
            read_declaration(line, type);
    }
    free(text);
    return count;
}

const declared_struct *find_struct(const char *name) {
    static declared_struct types[64];
    static int count;
    if (count == 0)
        count = read_structs(types, COUNT(types));
    for (int i = 0; i < count; i++)
        if (strcmp(types[i].name, name) == 0)
            return types + i;
    ck_abort_msg("no header declares %s", name);
    return NULL;
}
