/* The controller's weight W, scaled so that a typical joint weighs 1, and its factors. */
#ifndef MNP_CONTROLLER_WEIGHT_H
#define MNP_CONTROLLER_WEIGHT_H

#include "controller/robot.h"

/* Directions in which the robot is free to move: the columns of Z, with Zᵀ W Z = I. */
typedef struct {
    mnp_matrix Z, Zt;
    const double *diagonal; /* of Z if that is all there is to it, or NULL */
} mnp_basis;

typedef struct {
    int32_t kind; /* never MANIP_WEIGHT_DEFAULT */
    bool varies;
    mnp_matrix W;
    mnp_basis all;
    mnp_basis prompt; /* without the lagging coordinates */
    /* A singular value that is typical of the base, where that of the joints is 1. */
    double base_sensitivity;

    double scale;
    double *diagonal, *roots; /* of a diagonal W, and of its Z */
    double *added;            /* to the diagonal of M */
    mnp_matrix scratch;
    double *spare, *product;
} mnp_weight;

mnp_basis mnp_basis_allocate(mnp_arena *arena, int32_t nv);
void mnp_weight_allocate(mnp_weight *weight, const mnp_robot *robot, mnp_arena *arena);

/* `inertias` is the typical diagonal of M. */
manip_status mnp_weight_set_up(mnp_weight *weight, const mnp_robot *robot, const double *inertias,
                               manip_error *error);

/* Brings a weight that varies up to date. */
manip_status mnp_weight_update(mnp_weight *weight, const mnp_robot *robot, manip_state *state);

/* momentum = W motion */
void mnp_weigh(const mnp_kernels *k, const mnp_weight *weight, const double *motion,
               double *momentum);

/* z = Zᵀ momentum */
void mnp_basis_take(const mnp_kernels *k, const mnp_basis *basis, const double *momentum,
                    double *z);

/* u += Z z; `spare` has room for nv. */
void mnp_basis_move(const mnp_kernels *k, const mnp_basis *basis, const double *z, double *spare,
                    double *u);

/* A = J Z */
void mnp_basis_restrict(const mnp_kernels *k, const mnp_basis *basis, const mnp_matrix *J,
                        mnp_matrix *A);

/* sum += Ẇ y, for a weight that varies. */
void mnp_weight_add_rate(mnp_weight *weight, const mnp_robot *robot, manip_state *state,
                         const double *y, double *sum);

#endif
