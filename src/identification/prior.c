/* Chooses the prior's scale for each body and joint, and maps between p and x. */
#include "identification/prior.h"

#include <math.h>

/* A file's placeholder, such as a point mass or a link of one gram, must not pass for knowledge. So
 * the uncertainty is that of a body with at least these fractions of the typical mass and the
 * characteristic length. */
static const double min_mass = 0.05, min_radius = 0.05;

/* For a model without masses: the typical body's mass over the cube of the characteristic length,
 * and its radius. */
static const double guessed_density = 5, guessed_radius = 0.25;

/* A fitted body keeps this far inside the consistent set, so that rounding leaves it there. */
static const double margin = 1e-6;

/* Friction and the armature's torque may be this fraction of the joint's torque, whatever the file
 * says, at a speed of 1 and this acceleration. */
static const double torque_fraction = 0.2, usual_acceleration = 2;

mnp_prior mnp_prior_allocate(mnp_arena *arena, const manip_regressor *regressor) {
    mnp_prior prior = {.count = regressor->count, .values = regressor->values};
    prior.block_count = regressor->body_count + MNP_JOINT_PARAMETERS * regressor->joint_count;
    prior.blocks = mnp_arena_alloc(arena, prior.block_count, sizeof *prior.blocks);
    return prior;
}

/* J = J0 + u L X Lᵀ, where L is the factor of J0 and X = unpack(x). So every stretch of the mass
 * distribution is as likely as any other, in whichever frame the file gives it. */
static void choose_body(mnp_prior_block *block, const double *values, double mass, double radius,
                        double uncertainty) {
    mnp_inertia inertia = mnp_inertia_of(values);
    mnp_square J0 = mnp_pseudo_inertia(&inertia), inflated = J0;
    inflated.at[0][0] = fmax(inflated.at[0][0], mass);
    mnp_square L = mnp_regularize_inertia(&inflated, radius),
               inverse = mnp_square_invert_lower(&L, 4);
    for (int j = 0; j < MNP_BODY_PARAMETERS; j++) {
        double x[MNP_BODY_PARAMETERS] = {0}, column[MNP_BODY_PARAMETERS];
        x[j] = uncertainty;
        mnp_square X = mnp_square_unpack(x), change = mnp_square_congruence(&L, &X);
        inertia = mnp_inertia_from_pseudo(&change);
        memcpy(column, &inertia, sizeof column);
        for (int i = 0; i < MNP_BODY_PARAMETERS; i++)
            block->spread[i][j] = column[i];
    }
    block->order = 4;
    block->center = mnp_square_congruence(&inverse, &J0);
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            block->center.at[i][j] = (block->center.at[i][j] - (i == j) * margin) / uncertainty;
}

static double mean_body_mass(const manip_regressor *regressor) {
    double sum = 0;
    for (int32_t n = 0; n < regressor->body_count; n++)
        sum += regressor->values[MNP_BODY_PARAMETERS * n];
    return sum > 0 ? sum / regressor->body_count : 0;
}

/* The root mean square of the logged torque, referred to a joint; `otherwise` if there is none. */
static double logged_torque(const manip_identifier *identifier, int32_t joint, double otherwise) {
    const mnp_map *map = &identifier->regressor->model->map;
    double largest = 0;
    for (int32_t e = map->starts[joint]; e < map->starts[joint + 1]; e++) {
        const mnp_equations *equations = &identifier->equations[map->entries[e].coordinate];
        if (equations->samples == 0 || map->entries[e].ratio == 0)
            continue;
        const double *torques = mnp_incremental_qr_at(&equations->factor, 0, equations->count);
        double square =
            mnp_dot(torques, torques, equations->count + 1) / (double)equations->samples;
        largest = fmax(largest, sqrt(square) / fabs(map->entries[e].ratio));
    }
    return largest > 1e-9 * otherwise ? largest : otherwise;
}

static void choose_joint(mnp_prior_block *blocks, const manip_identifier *identifier, int32_t n,
                         double typical_torque) {
    const manip_regressor *regressor = identifier->regressor;
    double torque =
        torque_fraction * logged_torque(identifier, regressor->joints[n], typical_torque);
    for (int32_t k = 0; k < MNP_JOINT_PARAMETERS; k++) {
        int32_t index = mnp_joint_parameters(regressor, n) + k;
        blocks[k] = (mnp_prior_block){.first = index, .size = 1};
        if (!(mnp_parameter_kind(regressor, index) & identifier->options.kinds))
            continue;
        double value = regressor->values[index];
        double size = fmax(fabs(value), k == MNP_ARMATURE ? torque / usual_acceleration : torque);
        blocks[k].spread[0][0] = identifier->options.uncertainty * size;
        blocks[k].order = k != MNP_OFFSET;
        blocks[k].center.at[0][0] = value / blocks[k].spread[0][0];
    }
}

void mnp_prior_choose(mnp_prior *prior, const manip_identifier *identifier) {
    const manip_regressor *regressor = identifier->regressor;
    double length_scale = regressor->model->reach, known = mean_body_mass(regressor);
    double typical =
        known > 0 ? known : guessed_density * length_scale * length_scale * length_scale;
    double mass = known > 0 ? min_mass * typical : typical;
    double radius = (known > 0 ? min_radius : guessed_radius) * length_scale;
    mnp_prior_block *block = prior->blocks;
    for (int32_t n = 0; n < regressor->body_count; n++, block++) {
        *block = (mnp_prior_block){.first = MNP_BODY_PARAMETERS * n, .size = MNP_BODY_PARAMETERS};
        if (identifier->options.kinds & MANIP_PARAMETERS_INERTIA)
            choose_body(block, prior->values + block->first, mass, radius,
                        identifier->options.uncertainty);
    }
    for (int32_t n = 0; n < regressor->joint_count; n++, block += MNP_JOINT_PARAMETERS)
        choose_joint(block, identifier, n, typical * 9.81 * length_scale);
}

void mnp_prior_parameters(const mnp_prior *prior, const double *x, double *parameters) {
    for (const mnp_prior_block *block = prior->blocks; block < prior->blocks + prior->block_count;
         block++)
        for (int32_t i = 0; i < block->size; i++)
            parameters[block->first + i] = prior->values[block->first + i] +
                                           mnp_dot(block->spread[i], x + block->first, block->size);
}

void mnp_prior_whiten(const mnp_prior *prior, double *row) {
    for (int32_t n = 0; n < prior->block_count; n++) {
        const mnp_prior_block *block = &prior->blocks[n];
        double product[MNP_BODY_PARAMETERS] = {0};
        for (int32_t i = 0; i < block->size; i++)
            mnp_add_scaled(row[block->first + i], block->spread[i], block->size, product);
        mnp_copy(product, block->size, row + block->first);
    }
}
