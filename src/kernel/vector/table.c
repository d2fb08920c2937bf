/* Compiled once for each instruction set, with MNP_WIDTH lanes, as the table MNP_TABLE. */
#include "kernel/vector/articulated.h"
#include "kernel/vector/batch.h"
#include "kernel/vector/collision.h"
#include "kernel/vector/coordinates.h"
#include "kernel/vector/coriolis.h"
#include "kernel/vector/dense.h"
#include "kernel/vector/mass_matrix.h"
#include "kernel/vector/sparse_factor.h"

#if MNP_WIDTH == 8
#define ISA "avx512"
#elif MNP_WIDTH == 4
#define ISA "avx2"
#elif defined(__aarch64__)
#define ISA "neon"
#else
#define ISA "baseline"
#endif

const mnp_kernels MNP_TABLE = {
    .isa = ISA,
    .width = W,
    .read = read_checked,
    .read_pair = read_pair,
    .map_state = map_state,
    .map_rows = map_rows,
    .map_jacobian = map_jacobian,
    .map_square = map_square,
    .poses = poses,
    .velocities = velocities,
    .biases = biases,
    .composites = composites,
    .jacobian = jacobian,
    .jacobian_rate = jacobian_rate,
    .momentum_matrix = momentum_matrix,
    .inverse_dynamics = inverse_dynamics,
    .mass_matrix = mass_matrix,
    .mapped_mass_matrix = mapped_mass_matrix,
    .coriolis_matrix = coriolis_matrix,
    .mass_rate_times = mass_rate_times,
    .derivative_by_q = derivative_by_q,
    .derivative_by_v = derivative_by_v,
    .batch = batch,
    .pivot_tolerances = pivot_tolerances,
    .factor = factor,
    .articulated_inertia = articulated_inertia,
    .solve = solve,
    .propagate = propagate,
    .factor_sparse = factor_sparse,
    .solve_sparse = solve_sparse,
    .solve_sparse_vector = solve_sparse_vector,
    .write_mirrored = write_mirrored,
    .copy = copy,
    .pad = pad,
    .transpose = transpose,
    .multiply = multiply,
    .add_product = add_product,
    .complement = complement,
    .scale_columns = scale_columns,
    .subtract = subtract,
    .find_outside = find_outside,
    .apply = apply,
    .apply_transposed = apply_transposed,
    .invert_positive = invert_positive,
    .cholesky = cholesky,
    .solve_triangle = solve_triangle,
    .support = support,
    .nearest_point = nearest_point,
    .place_bodies = place_bodies,
    .sample_line = sample_line,
    .place_parts = place_parts,
    .overlapping_boxes = overlapping_boxes,
    .near_envelopes = near_envelopes,
    .near_parts = near_parts,
    .sift_envelope = sift_envelope,
    .sift_covers = sift_covers,
};
