/* What the public headers declare, read from their text so that no test keeps a list of its own. */
#ifndef TEST_SUPPORT_DECLARATIONS_H
#define TEST_SUPPORT_DECLARATIONS_H

#include <stddef.h>

/* The files that match `pattern` below the project's root, one after another and without their
 * comments. The caller frees the text. */
char *read_sources(const char *pattern);

typedef enum { FIELD_INTEGER, FIELD_NUMBER, FIELD_NUMBERS, FIELD_OTHER } field_kind;

/* One entry of an array counts as a field. FIELD_NUMBERS is a pointer to doubles. */
typedef struct {
    char name[32];
    field_kind kind;
    size_t offset, width;
} declared_field;

typedef struct {
    char name[48];
    size_t size;
    int count;
    declared_field fields[320];
} declared_struct;

/* The public struct of that name. The first call allocates. */
const declared_struct *find_struct(const char *name);

#endif
