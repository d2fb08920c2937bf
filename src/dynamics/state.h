/* The layout of a state, for this folder alone. Solvers use dynamics/queries.h. */
#ifndef MNP_DYNAMICS_STATE_H
#define MNP_DYNAMICS_STATE_H

#include "base/status.h"
#include "dynamics/queries.h"

/* The state's own bits of mnp_work.known. */
enum {
    MNP_KNOWN_MASS = MNP_KNOWN_FIRST_FREE,
    MNP_KNOWN_BIAS_FORCES = MNP_KNOWN_FIRST_FREE << 1,
    MNP_KNOWN_TOLERANCES = MNP_KNOWN_FIRST_FREE << 2,
    MNP_KNOWN_FACTOR = MNP_KNOWN_FIRST_FREE << 3
};

typedef struct {
    int32_t frame;
    mnp_inertia inertia; /* in the frame's body */
} mnp_payload;

/* Scratch for p frames, with m = 6 p rows. */
typedef struct {
    int32_t frames;
    double scales[6];   /* make a frame's rows of Λ⁻¹ free of units */
    mnp_matrix J, rows; /* m x nv */
    mnp_matrix Jt, X;   /* nv x m */
    mnp_matrix square, Ut;
    double *values, *bias, *pivot_tolerances;
    int32_t *lanes; /* the lane to which each frame's wrenches have been propagated */
} mnp_opspace_workspace;

struct manip_state {
    mnp_work work;
    const mnp_kernels *kernels;
    manip_model *model;
    int32_t nv;
    bool is_set, has_inertia;
    bool plain;   /* the lanes are the coordinates, and no link is under water */
    bool dense;   /* solve by way of M, not with the articulated-body factor */
    bool inverts; /* and then with M⁻¹, not with a sparse factor */
    double *q, *v;
    double current[3];
    int32_t massless_coordinate; /* the coordinate whose pivot of M last vanished, or -1 */
    bool is_lost_in_rounding;    /* that pivot, though the joint has inertia */

    int32_t payload_count, payload_capacity;
    mnp_payload *payloads;

    /* Cached by coordinate, and the pivot tolerances by lane too. */
    double *bias_forces, *pivot_tolerances, *lane_tolerances;
    mnp_matrix mass, inverse_mass; /* the latter holds the sparse factor unless it `inverts` */

    /* Scratch. Public calls own `input`, `vector` and `rows`; the functions of queries.h leave
     * those alone. */
    double *input, *vector, *lane_input, *lane_vector;
    mnp_matrix rows[3], inner_rows[3], lane_rows; /* six rows each */
    mnp_matrix column;                            /* if dense, two times nv rows of MNP_GROUP */
    mnp_matrix lane_square;                       /* only with a map */
    mnp_opspace_workspace opspace;
};

static inline manip_status mnp_check_set(const manip_state *state) {
    if (!state)
        return MANIP_ERROR_ARGUMENT;
    return state->is_set ? MANIP_OK : MANIP_ERROR_STATE_NOT_SET;
}

/* For a call that writes `output`. */
static inline manip_status mnp_check_query(const manip_state *state, const void *output) {
    return output ? mnp_check_set(state) : MANIP_ERROR_ARGUMENT;
}

static inline manip_status mnp_check_dynamics(const manip_state *state, const void *output) {
    if (!state || !output)
        return MANIP_ERROR_ARGUMENT;
    if (!state->is_set)
        return MANIP_ERROR_STATE_NOT_SET;
    return state->has_inertia ? MANIP_OK : MANIP_ERROR_NO_INERTIA;
}

static inline bool mnp_is_frame(const manip_state *state, int32_t frame) {
    return (uint32_t)frame < (uint32_t)state->model->frame_count;
}

static inline bool mnp_is_axes(int32_t in) {
    return in == MANIP_IN_WORLD || in == MANIP_IN_FRAME;
}

static inline manip_status mnp_check_frame(const manip_state *state, int32_t frame, int32_t in,
                                           const void *output) {
    const manip_status status = mnp_check_query(state, output);
    if (status < 0)
        return status;
    return mnp_is_frame(state, frame) && mnp_is_axes(in) ? MANIP_OK : MANIP_ERROR_ARGUMENT;
}

/* As mnp_check_dynamics(), for a list of frames. */
manip_status mnp_check_frames(const manip_state *state, const int32_t *frames, int32_t count,
                              int32_t in, const void *output);

/* As mnp_check_dynamics(), and copies the nv numbers of `input` into state->input. */
static inline manip_status mnp_read_input(manip_state *state, const double *input,
                                          const void *output) {
    const manip_status status = input ? mnp_check_dynamics(state, output) : MANIP_ERROR_ARGUMENT;
    if (status < 0)
        return status;
    return state->kernels->read(input, state->nv, state->input) ? MANIP_OK : MANIP_ERROR_NOT_FINITE;
}

static inline int32_t mnp_frame_lane(const manip_state *state, int32_t frame) {
    return mnp_body_lane(state->work.lanes, state->model->frames[frame].body);
}

/* Sizes a matrix and has a kernel write into it. */
static inline mnp_output mnp_into(mnp_matrix *matrix, int32_t rows, int32_t columns) {
    matrix->rows = rows;
    matrix->columns = columns;
    return (mnp_output){matrix->at, matrix->stride};
}

/* kinematics.c */

/* The pose of a frame, with its position taken from the kernels' origin. */
mnp_pose mnp_local_pose(manip_state *state, int32_t frame);
void mnp_write_jacobian(manip_state *state, int32_t frame, const double *point, int32_t in,
                        mnp_output J);
/* Expresses a six-vector of the world frame in the frame that `in` asks for. */
void mnp_to_axes(manip_state *state, int32_t frame, int32_t in, const double *world, double *out);

static inline void mnp_get_column(const mnp_matrix *A, int32_t column, double *six) {
    for (int32_t r = 0; r < 6; r++)
        six[r] = mnp_row(A, r)[column];
}

static inline void mnp_set_column(const mnp_matrix *A, int32_t column, const double *six) {
    for (int32_t r = 0; r < 6; r++)
        mnp_row(A, r)[column] = six[r];
}

/* joint_space.c */

/* Runs a kernel that fills a square by lane, and maps the result. */
void mnp_write_square(manip_state *state, void (*kernel)(mnp_work *, mnp_output), mnp_output out);
/* The 6 x nv momentum matrix about the kernels' origin, without added mass. */
void mnp_rigid_momentum_matrix(manip_state *state, mnp_matrix *A);

/* center_of_mass.c */

/* Returns the moving mass and, unless that is zero, writes its centre from the kernels' origin. */
double mnp_local_center(manip_state *state, double *center);

/* forward_dynamics.c */

/* Computes, unless it is cached, M⁻¹ or a factor of M. */
manip_status mnp_factor(manip_state *state);
/* After mnp_factor(): X (nv x columns) becomes scale M⁻¹ X. */
void mnp_solve_in_place(manip_state *state, double scale, int32_t columns, mnp_output X);
/* a = M⁻¹ (tau − h), with tau in state->input, which is overwritten. */
manip_status mnp_forward_dynamics(manip_state *state, double *a);

/* opspace.c */

void mnp_opspace_allocate(manip_state *state, mnp_arena *arena);

/* Gives a lane the model's inertia plus the payloads on it. */
void mnp_load_lane(manip_state *state, int32_t lane);

#endif
