/* The tree of a description: its depth-first order and its base. */
#ifndef MNP_MODEL_TREE_ORDER_H
#define MNP_MODEL_TREE_ORDER_H

#include "model/builder.h"

typedef struct {
    int32_t root;         /* the link without a parent */
    int32_t *depth_first; /* all joints depth-first, siblings as added; released with free() */
    int32_t base;         /* MANIP_BASE_... */
    int32_t base_joint;   /* the floating joint, the first of the planar one's three, or -1 */
} mnp_tree_order;

/* Fails unless the links make one tree. */
manip_status mnp_find_tree_order(const manip_builder *builder, mnp_tree_order *tree_order,
                                 manip_error *error);

static inline bool mnp_is_of_base(const mnp_tree_order *tree_order, int32_t joint) {
    int32_t parts =
        tree_order->base == MANIP_BASE_PLANAR ? 3 : tree_order->base == MANIP_BASE_FLOATING;
    return joint >= tree_order->base_joint && joint < tree_order->base_joint + parts;
}

/* Puts the robot on a planar or floating `base`, in place of the one that it has. After a failure
 * the builder is only good for freeing. */
manip_status mnp_set_base(manip_builder *builder, int32_t base, manip_error *error);

#endif
