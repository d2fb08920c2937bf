/* The table of vector kernels for one instruction set. */
#ifndef MNP_KERNEL_KERNELS_H
#define MNP_KERNEL_KERNELS_H

#include "base/ieee.h"
#include "kernel/batch.h"
#include "kernel/collision.h"
#include "kernel/lanes.h"
#include "kernel/matrix.h"

/* Where a kernel writes a matrix. It need be neither aligned nor padded, so it may be a caller's.
 * Where the stride leaves room for padding, the kernels of the tree may fill that with zeros. */
typedef struct {
    double *at;
    ptrdiff_t stride;
} mnp_output;

typedef struct {
    const char *isa;
    int32_t width; /* lanes in a vector */

    /* Copies into a padded array; false if a number is not sane. */
    bool (*read)(const double *source, int32_t count, double *padded);
    /* The same for two arrays, of which v may be NULL for zeros. */
    bool (*read_pair)(const double *q, const double *v, int32_t count, double *q_copy,
                      double *v_copy);
    /* Sets the lanes' q and v from the coordinates'; false if a result is not sane. */
    bool (*map_state)(mnp_work *work, const double *q, const double *v);
    /* Each row of `out` becomes A times that row of x. */
    void (*map_rows)(const mnp_sparse *A, const double *x, ptrdiff_t stride, int32_t rows,
                     mnp_output out);
    /* The same with Gᵀ, for the six rows of a Jacobian of `lane`. */
    void (*map_jacobian)(const mnp_lanes *lanes, int32_t lane, const mnp_matrix *J, mnp_output out);
    /* out = A X Aᵀ. As many rows again after those of X are scratch, and as long as those of out.
     */
    void (*map_square)(const mnp_sparse *A, const mnp_matrix *X, mnp_output out);

    /* Each brings its rows of the work up to date. `poses` does so for `lane` at least. */
    void (*poses)(mnp_work *work, int32_t lane);
    void (*velocities)(mnp_work *work);
    void (*biases)(mnp_work *work);
    void (*composites)(mnp_work *work);

    /* All by lane. `point` is in the lane's body. With `axes`, the rotation of a frame in that
     * body, the rows are expressed in that frame. */
    void (*jacobian)(mnp_work *work, int32_t lane, const double *point, const double *axes,
                     mnp_output J);
    void (*jacobian_rate)(mnp_work *work, int32_t lane, const double *point, mnp_output J_rate);
    void (*momentum_matrix)(mnp_work *work, mnp_output A);
    /* `a` is padded, or NULL for zero. */
    void (*inverse_dynamics)(mnp_work *work, const double *a, double *tau);
    void (*mass_matrix)(mnp_work *work, mnp_output M);
    /* Gᵀ M G into a padded matrix, for a map that has single leaders. */
    void (*mapped_mass_matrix)(mnp_work *work, const mnp_matrix *M);
    void (*coriolis_matrix)(mnp_work *work, mnp_output C);
    /* Ṁ y for a padded y. */
    void (*mass_rate_times)(mnp_work *work, const double *y, double *product);
    /* Of the inverse dynamics that ran last. */
    void (*derivative_by_q)(mnp_work *work, mnp_output by_q);
    void (*derivative_by_v)(mnp_work *work, mnp_output by_v);
    /* The size below which a pivot of M is rounding error; padded. */
    void (*pivot_tolerances)(mnp_work *work, double *pivot_tolerances);

    /* The articulated-body factor of M, in which lanes with a negative tolerance are rigid. Returns
     * -1, or a lane whose pivot is not above its tolerance. On success, and unless b is NULL, x =
     * M⁻¹ b comes with it. b, x and the B below are by coordinate, in a model that is not coupled.
     */
    int32_t (*factor)(mnp_work *work, const double *pivot_tolerances, const double *b, double *x);
    /* 6x6 about the origin. Overwrites the factor. */
    void (*articulated_inertia)(mnp_work *work, int32_t lane, const double *pivot_tolerances,
                                double *IA);
    /* B becomes scale M⁻¹ B, by the factor. Unless the lane `tip` is negative, B is zero but
     * in that and its ancestors. */
    void (*solve)(const mnp_work *work, double scale, int32_t tip, mnp_output B, int32_t columns);
    /* Propagates six wrenches, the columns of `wrenches` (6 rows), from `lane` toward the root, and
     * returns the first ancestor under `first`. The force on each joint on the way, over the root
     * of its pivot, goes into its row of Y, which starts at lane `first`. */
    int32_t (*propagate)(const mnp_work *work, int32_t lane, int32_t first,
                         const mnp_matrix *wrenches, mnp_output Y);

    /* Turns a positive definite M into Lᵀ D L, with L below the diagonal and 1 / D on it. Returns
     * -1, or a row whose pivot is not above its tolerance. */
    int32_t (*factor_sparse)(const mnp_matrix *M, const double *pivot_tolerances);
    /* B, whose stride is MNP_GROUP, becomes scale M⁻¹ B by that factor. */
    void (*solve_sparse)(const mnp_matrix *factor, double scale, const mnp_matrix *B);
    /* The same for one padded vector. */
    void (*solve_sparse_vector)(const mnp_matrix *factor, double *x);
    /* The symmetric matrix that has the upper triangle of A, into an unpadded array. */
    void (*write_mirrored)(const mnp_matrix *A, double *square);

    /* Runs `count` rows of a job from `first` on, up to `width`. Returns a bit for each row that it
     * has left alone, because an input is not sane or M looks singular. */
    uint32_t (*batch)(const mnp_batch_job *job, int64_t first, int32_t count, double *scratch);

    /* See math/dense.h. `multiply` reads entry (i, k) of its left factor at i row_step + k step. */
    void (*copy)(const double *source, ptrdiff_t stride, int32_t rows, int32_t columns,
                 mnp_output target);
    void (*pad)(const double *source, ptrdiff_t stride, const mnp_matrix *target);
    void (*transpose)(const mnp_matrix *A, const mnp_matrix *At);
    void (*multiply)(const double *A, ptrdiff_t row_step, ptrdiff_t step, const mnp_matrix *B,
                     const mnp_matrix *C);
    void (*add_product)(double scale, const double *A, ptrdiff_t row_step, ptrdiff_t step,
                        const mnp_matrix *B, const mnp_matrix *C);
    /* 1 − A B, into an unpadded square array. */
    void (*complement)(const mnp_matrix *A, const mnp_matrix *B, double *square);
    /* y = a − b, all padded. */
    void (*subtract)(const double *a, const double *b, int32_t count, double *y);
    void (*scale_columns)(const mnp_matrix *A, const double *scales, const mnp_matrix *C);
    /* The first i from `first` on whose x is not within `tolerance` of its bounds, or `end`. */
    int32_t (*find_outside)(const double *x, const double *lower, const double *upper,
                            double tolerance, int32_t first, int32_t end);
    void (*apply)(const mnp_matrix *A, const double *x, double *y);
    void (*apply_transposed)(const mnp_matrix *A, const double *x, double *y);
    int32_t (*invert_positive)(const mnp_matrix *A, const double *pivot_tolerances,
                               const mnp_matrix *inverse);
    int32_t (*cholesky)(const mnp_matrix *A, const double *pivot_tolerances);
    void (*solve_triangle)(const mnp_matrix *U, bool transposed, const mnp_matrix *B);

    /* Of points in groups (kernel/collision.h): the farthest along a direction, and the index of
     * the nearest to x. */
    void (*support)(const double *vertices, int32_t count, const double *direction, double *point);
    int32_t (*nearest_point)(const double *points, int32_t count, int32_t dimension,
                             const double *x);
    /* A bit for each of up to 64 boxes, in whole groups, that meets `bounds`. */
    uint64_t (*overlapping_boxes)(const double *boxes, int32_t count, const mnp_bounds *bounds);

    /* With one configuration in each lane. `joints` has a vector for each joint, and `poses` those
     * of the world and the root. Of `lanes`, a bit is set for each lane that matters. */
    void (*place_bodies)(const mnp_tree *tree, const double *joints, double *poses);
    /* joints = starts + changes (times + shift), with a time for each lane. */
    void (*sample_line)(const double *starts, const double *changes, int32_t count,
                        const double *times, double shift, double *joints);
    /* Three vectors for each part's centre, and a box round all their balls with their margins. */
    void (*place_parts)(const double *poses, const mnp_part *parts, int32_t count,
                        const double *margins, double *centers, mnp_bounds *bounds);
    /* Those `candidates` within `reach` of a centre, and those of up to 64 pairs within theirs. */
    uint64_t (*near_envelopes)(const double *center, double reach, const mnp_envelope *envelopes,
                               uint64_t candidates, uint32_t lanes);
    uint64_t (*near_parts)(const double *centers, const mnp_index_pair *pairs,
                           const double *reaches, int32_t count, uint32_t lanes);
    /* The lanes in which a shape may be within `margin` of another, and in which it overlaps it. */
    mnp_lane_verdict (*sift_envelope)(const double *poses, int32_t body, const mnp_cover *cover,
                                      const mnp_envelope *envelope, double margin, uint32_t lanes);
    mnp_lane_verdict (*sift_covers)(const double *poses, mnp_index_pair bodies, const mnp_cover *a,
                                    const mnp_cover *b, double margin, uint32_t lanes);
} mnp_kernels;

extern const mnp_kernels mnp_kernels_avx512, mnp_kernels_avx2, mnp_kernels_baseline;

/* The widest table that the processor runs and the environment variable MANIP_ISA allows. */
const mnp_kernels *mnp_kernels_choose(void);

#endif
