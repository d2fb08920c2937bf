/* One allocation per object.
 *
 * An object runs its layout twice, first to measure and then to hand out pointers:
 *
 *     mnp_arena arena = {0};
 *     allocate(self, &arena);
 *     if (!mnp_arena_commit(&arena))
 *         return MANIP_ERROR_MEMORY;
 *     allocate(self, &arena);
 *     self->memory = arena.base;      released with free()
 */
#ifndef MNP_BASE_MEMORY_H
#define MNP_BASE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

#define MNP_COUNT(array) ((ptrdiff_t)(sizeof(array) / sizeof *(array)))

enum { MNP_ALIGNMENT = 64 };

typedef struct {
    char *base;
    size_t used;
    bool (*before_commit)(void); /* or NULL; takes memory that lies outside the arena */
} mnp_arena;

/* Room for `count` items, zeroed and aligned for any vector; NULL while measuring. */
void *mnp_arena_alloc(mnp_arena *arena, ptrdiff_t count, size_t size);

static inline double *mnp_arena_numbers(mnp_arena *arena, ptrdiff_t count) {
    return mnp_arena_alloc(arena, count, sizeof(double));
}

/* Room for `length` doubles at each of `count` places. */
void mnp_arena_vectors(mnp_arena *arena, ptrdiff_t length, double **const *places, ptrdiff_t count);

/* Allocates what was measured and touches it, so that the first control cycle meets no page
 * fault. */
bool mnp_arena_commit(mnp_arena *arena);

#endif
