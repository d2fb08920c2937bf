/* The arena: measuring, then carving up one allocation. */
#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* AddressSanitizer sees an overrun inside an arena only if a poisoned gap follows each array. */
#if defined(__SANITIZE_ADDRESS__)
#include <sanitizer/asan_interface.h>
enum { GAP = MNP_ALIGNMENT };
#else
#define ASAN_POISON_MEMORY_REGION(address, size) ((void)0)
enum { GAP = 0 };
#endif

/* A total that no allocation can meet; sums stop here and never wrap. */
static const size_t too_large = SIZE_MAX / 4;

void *mnp_arena_alloc(mnp_arena *arena, ptrdiff_t count, size_t size) {
    void *items = arena->base ? arena->base + arena->used : NULL;
    size_t bytes = 0;
    if (count < 0 || __builtin_mul_overflow((size_t)count, size, &bytes) || bytes >= too_large ||
        arena->used >= too_large) {
        arena->used = too_large;
        return NULL;
    }
    arena->used += (bytes + MNP_ALIGNMENT - 1) / MNP_ALIGNMENT * MNP_ALIGNMENT;
    if (items)
        ASAN_POISON_MEMORY_REGION(arena->base + arena->used, GAP);
    arena->used += GAP;
    return items;
}

void mnp_arena_vectors(mnp_arena *arena, ptrdiff_t length, double **const *places,
                       ptrdiff_t count) {
    for (ptrdiff_t i = 0; i < count; i++)
        *places[i] = mnp_arena_alloc(arena, length, sizeof(double));
}

bool mnp_arena_commit(mnp_arena *arena) {
    if (arena->used >= too_large || (arena->before_commit && !arena->before_commit()))
        return false;
    size_t bytes = arena->used ? arena->used : MNP_ALIGNMENT;
    arena->base = aligned_alloc(MNP_ALIGNMENT, bytes);
    if (!arena->base)
        return false;
    memset(arena->base, 0, bytes);
    arena->used = 0;
    return true;
}
