/* What the support files ask of each other. */
#ifndef EXAMPLES_SUPPORT_OUTPUT_H
#define EXAMPLES_SUPPORT_OUTPUT_H

#include <stddef.h>
#include <stdio.h>

/* Makes room for item number `count` in an array that only this function has sized. */
void *grow(void *items, size_t count, size_t size);

/* A copy for free(); NULL stays NULL. */
char *copy_text(const char *source);

/* The position of a recorded column. */
size_t column_index(const char *name);

/* Each also releases what it wrote. The picture goes first, as it looks columns up. */
void write_picture(FILE *file, const char *title);
void write_table(FILE *file);

#endif
