/* The coordinate map: numbering the coordinates, and writing every joint of a description in terms
 * of them. */
#ifndef MNP_MODEL_COORDINATE_MAP_H
#define MNP_MODEL_COORDINATE_MAP_H

#include "kernel/tree.h"
#include "model/tree_order.h"

/* A joint equals the offset plus its entries. Without entries it is constant, or floating. */
typedef struct {
    int32_t first, count;
    double offset;
} mnp_map_row;

typedef struct {
    int32_t nv;
    mnp_map_row *rows;      /* one for each joint of the description */
    mnp_map_entry *entries; /* both are released with free(), after a failure too */
} mnp_coordinate_map;

/* `coordinate_map` starts zeroed. A floating joint takes the first six coordinates. */
manip_status mnp_build_coordinate_map(const manip_builder *builder,
                                      const mnp_tree_order *tree_order,
                                      mnp_coordinate_map *coordinate_map, manip_error *error);

#endif
