/* The coordinate map, laid out for the kernels. */
#ifndef MNP_KERNEL_SPARSE_H
#define MNP_KERNEL_SPARSE_H

#include "base/memory.h"
#include "kernel/tree.h"

enum { MNP_GROUP = 8 };

typedef double mnp_lane_row[MNP_GROUP];

/* Numbers that are broadcast, weighted lane by lane, and added to a vector. */
typedef struct {
    int32_t count;
    int32_t *sources;
    mnp_lane_row *weights;
} mnp_terms;

/* The weights of `source` among `terms`, which must be the last to have drawn on `pool`. */
double *mnp_term_weights(mnp_terms *terms, int32_t source, mnp_terms *pool);

typedef struct {
    int32_t column;
    double ratio;
} mnp_entry;

/* A sparse matrix, twice over: by rows, and by vectors of rows. */
typedef struct {
    int32_t rows, columns;
    int32_t *starts;
    mnp_entry *entries;
    double *diagonal;        /* padded */
    mnp_terms *off_diagonal; /* for each vector, its entries off the diagonal */
} mnp_sparse;

/* lanes = G coordinates + offsets, a floating base's six included. */
typedef struct {
    bool identity;
    bool has_single_leaders; /* each lane follows exactly one coordinate */
    mnp_sparse G, Gt;
    double *offsets; /* padded */
} mnp_lane_map;

/* Allocates it, and fills it in unless the arena is measuring. */
mnp_lane_map mnp_lane_map_allocate(mnp_arena *arena, const mnp_tree *tree, const mnp_map *map,
                                   int32_t nv, int32_t width);

#endif
