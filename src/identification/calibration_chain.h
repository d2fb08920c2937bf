/* The chain from an instrument to its marker, as a function of the calibration's parameters:
 *
 *     marker = base · Π (before_j · steps_j(x, q)) · end · tool
 *
 * Each parameter is one step along or about an axis, so the Jacobian is exact at any x. */
#ifndef MNP_IDENTIFICATION_CALIBRATION_CHAIN_H
#define MNP_IDENTIFICATION_CALIBRATION_CHAIN_H

#include "base/memory.h"
#include "model/builder.h"
#include "model/model.h"

#include <manip/calibration.h>

typedef struct {
    const char *owner, *suffix; /* of its name */
    uint32_t kind;              /* one of MANIP_CALIBRATE_ */
    bool turns;
    double axis[3];
} mnp_chain_step;

typedef struct {
    int32_t body;
    const mnp_link_joint *source; /* in the model's description */
    mnp_pose before;              /* its child at q = 0, in the last joint's child */
} mnp_chain_joint;

typedef struct {
    const manip_model *model;
    int32_t joint_count;
    int32_t size; /* of x: six for the base, for each joint and for the tool */
    mnp_chain_joint *joints;
    mnp_chain_step *steps; /* size; a joint's last is its offset */
    mnp_pose end;          /* the frame in the last joint's child */
} mnp_chain;

/* The base and the tool may be turned any way, so their rotations are kept as matrices, on which
 * their steps act from the left. Those steps are zero in x. */
typedef struct {
    double *x;
    double base_rotation[9], tool_rotation[9];
} mnp_chain_values;

int32_t mnp_chain_joint_count(const manip_model *model, int32_t frame);

/* The chain of a frame that some joint moves, filled in unless the arena is measuring. */
mnp_chain mnp_chain_allocate(mnp_arena *arena, const manip_model *model, int32_t frame);

/* Sets the model's own geometry, with the base and the tool at the identity. */
void mnp_chain_reset(const mnp_chain *chain, mnp_chain_values *values);

void mnp_chain_copy(const mnp_chain *chain, const mnp_chain_values *values, mnp_chain_values *copy);

/* Adds `scale` times `change` (size). */
void mnp_chain_move(const mnp_chain *chain, double scale, const double *change,
                    mnp_chain_values *values);

/* The marker's pose. `twists` (size x 6; may be NULL) gets its velocity for a unit rate of each
 * parameter, in the instrument's frame. */
mnp_pose mnp_chain_marker(const mnp_chain *chain, const mnp_chain_values *values, const double *q,
                          double *twists);

mnp_pose mnp_chain_base(const mnp_chain_values *values);
mnp_pose mnp_chain_tool(const mnp_chain *chain, const mnp_chain_values *values);

/* The calibrated origin of the chain's joint at `index`, in its parent link. */
mnp_pose mnp_chain_origin(const mnp_chain *chain, const mnp_chain_values *values, int32_t index);

#endif
