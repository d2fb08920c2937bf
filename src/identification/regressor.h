/* The parameters of a model, and the regressor's columns. */
#ifndef MNP_IDENTIFICATION_REGRESSOR_H
#define MNP_IDENTIFICATION_REGRESSOR_H

#include "dynamics/queries.h"
#include "identification/pseudo_inertia.h"

#include <manip/regressor.h>

enum { MNP_ARMATURE, MNP_COULOMB, MNP_VISCOUS, MNP_OFFSET, MNP_JOINT_PARAMETERS };

/* Work that is cubic in the parameters stops here. */
enum { MNP_MAX_PARAMETERS = 1536 };

struct manip_regressor {
    manip_model *model;
    int32_t count, body_count, joint_count;
    int32_t *links;  /* body_count: the frame that each body's parameters are given in */
    int32_t *joints; /* joint_count: in the tree */
    double *values;  /* count: the model's own */
    const char **names;
    char *text;
    mnp_matrix J;
};

/* The index of the first parameter of the regressor's n-th joint. */
static inline int32_t mnp_joint_parameters(const manip_regressor *regressor, int32_t n) {
    return MNP_BODY_PARAMETERS * regressor->body_count + MNP_JOINT_PARAMETERS * n;
}

/* The MANIP_PARAMETERS_ bit of a parameter. */
static inline uint32_t mnp_parameter_kind(const manip_regressor *regressor, int32_t index) {
    int32_t past = index - mnp_joint_parameters(regressor, 0);
    return past < 0 ? MANIP_PARAMETERS_INERTIA
                    : (uint32_t)MANIP_PARAMETERS_ARMATURE << past % MNP_JOINT_PARAMETERS;
}

/* Whether a frame moves with some coordinate. */
static inline bool mnp_frame_moves(const manip_model *model, int32_t frame) {
    int32_t body = model->frames[frame].body;
    return body >= 0 || (body == MNP_ROOT && model->tree.floating);
}

/* Whether a joint of the tree has parameters: those that the base option adds do not. */
bool mnp_has_parameters(const manip_model *model, int32_t joint);

/* Whether a parameter can enter the force on a coordinate. */
bool mnp_parameter_acts_on(const manip_regressor *regressor, int32_t index, int32_t coordinate);

/* Checks the `kinds`, and that the regressor has at most MNP_MAX_PARAMETERS. */
manip_status mnp_check_kinds(const manip_regressor *regressor, uint32_t kinds, manip_error *error);

/* The ten columns of a body that is fixed to `frame`, in nv rows that lie `stride` apart. J (6 x
 * nv) is workspace. */
void mnp_body_columns(manip_state *state, int32_t frame, const double *a, mnp_matrix *J,
                      double *columns, ptrdiff_t stride);

/* manip_regressor_evaluate() without its checks. */
void mnp_regressor_evaluate(manip_regressor *regressor, manip_state *state, const double *a,
                            double smoothing, double *Y);

#endif
