/* Setting gravity, and the properties of joints and of links under water. */
#include "base/options.h"
#include "model/builder.h"

static const manip_fluid_options dry = {.size = sizeof dry};
static const mnp_struct_type fluid_options = {"manip_fluid_options", &dry, "i2 d304"};

manip_status manip_fluid_options_init(manip_fluid_options *options, uint32_t size) {
    return mnp_options_init(&fluid_options, options, size);
}

manip_status manip_builder_set_gravity(manip_builder *builder, const double *gravity,
                                       manip_error *error) {
    if (!builder || !gravity)
        return MNP_IS_NULL(error, builder ? "gravity" : "the builder");
    if (mnp_check_array(gravity, 3) < 0)
        return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE, "gravity is NaN, infinite or above 1e15");
    memcpy(builder->gravity, gravity, sizeof builder->gravity);
    return MANIP_OK;
}

/* Checks that `count` values of the part `name` are finite and lie within [minimum, maximum]. */
static manip_status check_range(const char *name, const char *what, const double *values, int count,
                                double minimum, double maximum, manip_error *error) {
    for (int i = 0; i < count; i++) {
        if (!mnp_is_sane(values[i]))
            return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE,
                            "the %s of '%s' is NaN, infinite or above 1e15", what, name);
        if (values[i] < minimum || values[i] > maximum)
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the %s of '%s' is %g, outside [%g, %g]",
                            what, name, values[i], minimum, maximum);
    }
    return MANIP_OK;
}

static manip_status check_added_mass(const char *link, const double *A, manip_error *error) {
    manip_status status = check_range(link, "added mass", A, 36, -INFINITY, INFINITY, error);
    for (int i = 0; i < 6 && status >= 0; i++)
        for (int j = 0; j <= i; j++) {
            double scale = A[6 * i + i] + A[6 * j + j];
            if (scale < 0 || fabs(A[6 * i + j] - A[6 * j + i]) > 1e-6 * scale)
                return MNP_FAIL(
                    error, MANIP_ERROR_ARGUMENT,
                    "the added mass of '%s' is not symmetric with a diagonal of 0 or more", link);
        }
    return status;
}

/* A negative diagonal is the usual slip, as tables of coefficients have the other sign. */
static manip_status check_drag_matrices(const char *link, const manip_fluid_options *fluid,
                                        manip_error *error) {
    const double *L = fluid->linear_drag_matrix, *Q = fluid->quadratic_drag_matrices;
    MNP_TRY(check_range(link, "linear drag matrix", L, 36, -INFINITY, INFINITY, error));
    MNP_TRY(check_range(link, "quadratic drag matrix", Q, 216, -INFINITY, INFINITY, error));
    for (ptrdiff_t k = 0; k < 6; k++) {
        MNP_TRY(check_range(link, "diagonal of the linear drag matrix", L + 7 * k, 1, 0, INFINITY,
                            error));
        MNP_TRY(check_range(link, "diagonal of the quadratic drag matrices", Q + 43 * k, 1, 0,
                            INFINITY, error));
    }
    return MANIP_OK;
}

static manip_status check_fluid(const char *link, const manip_fluid_options *fluid,
                                manip_error *error) {
    if (fluid->reserved)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "manip_fluid_options.reserved is not zero");
    manip_status status = check_added_mass(link, fluid->added_mass, error);
    if (status >= 0)
        status = check_range(link, "displaced mass", &fluid->displaced_mass, 1, 0, INFINITY, error);
    if (status >= 0)
        status = check_range(link, "centre of buoyancy", fluid->center_of_buoyancy, 3, -INFINITY,
                             INFINITY, error);
    if (status >= 0)
        status = check_range(link, "linear drag", fluid->linear_drag, 6, 0, INFINITY, error);
    if (status >= 0)
        status = check_range(link, "quadratic drag", fluid->quadratic_drag, 6, 0, INFINITY, error);
    return status < 0 ? status : check_drag_matrices(link, fluid, error);
}

static bool is_dry(const manip_fluid_options *fluid) {
    bool any = fluid->displaced_mass != 0;
    for (int i = 0; i < 36; i++)
        any |= fluid->added_mass[i] != 0 || fluid->linear_drag_matrix[i] != 0;
    for (int i = 0; i < 216; i++)
        any |= fluid->quadratic_drag_matrices[i] != 0;
    for (int i = 0; i < 6; i++)
        any |= fluid->linear_drag[i] != 0 || fluid->quadratic_drag[i] != 0;
    return !any;
}

static void store_fluid(mnp_submerged *stored, const manip_fluid_options *fluid) {
    for (int i = 0; i < 36; i++)
        stored->added_mass[i] = (fluid->added_mass[i] + fluid->added_mass[i % 6 * 6 + i / 6]) / 2;
    stored->displaced_mass = fluid->displaced_mass;
    memcpy(stored->center_of_buoyancy, fluid->center_of_buoyancy, sizeof fluid->center_of_buoyancy);
    memcpy(stored->linear_drag, fluid->linear_drag, sizeof fluid->linear_drag);
    memcpy(stored->quadratic_drag, fluid->quadratic_drag, sizeof fluid->quadratic_drag);
    memcpy(stored->linear_drag_matrix, fluid->linear_drag_matrix, sizeof fluid->linear_drag_matrix);
    memcpy(stored->quadratic_drag_matrices, fluid->quadratic_drag_matrices,
           sizeof fluid->quadratic_drag_matrices);
}

manip_status manip_builder_set_fluid(manip_builder *builder, const char *link,
                                     const manip_fluid_options *options, manip_error *error) {
    int32_t index = 0;
    manip_fluid_options fluid;
    manip_status status = mnp_require_link(builder, link, &index, error);
    if (status >= 0)
        status = mnp_options_read(&fluid_options, options, &fluid, error);
    if (status >= 0)
        status = check_fluid(link, &fluid, error);
    if (status >= 0)
        status = mnp_builder_reserve(builder, (mnp_counts){.fluids = 1}, error);
    if (status < 0)
        return status;
    int32_t *slot = &builder->links[index].fluid;
    if (is_dry(&fluid)) {
        *slot = -1;
        return MANIP_OK;
    }
    if (*slot < 0)
        *slot = builder->count.fluids++;
    store_fluid(&builder->fluids[*slot], &fluid);
    return MANIP_OK;
}

/* Huge numbers are a common way to write "no limit". */
static double or_unlimited(double limit) {
    return mnp_is_sane(limit) ? limit : copysign(INFINITY, limit);
}

manip_status manip_builder_set_limits(manip_builder *builder, const char *joint, double lower,
                                      double upper, double velocity, double effort,
                                      manip_error *error) {
    int32_t index = 0;
    manip_status status = mnp_require_single(builder, joint, &index, error);
    if (status < 0)
        return status;
    if (isnan(lower) || isnan(upper) || isnan(velocity) || isnan(effort))
        return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE, "a limit of joint '%s' is NaN", joint);
    if (lower > upper || lower > MNP_LARGEST || upper < -MNP_LARGEST)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "joint '%s' has the empty range %g to %g",
                        joint, lower, upper);
    if (velocity <= 0 || effort <= 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "the velocity and effort limits of joint '%s' must be above zero", joint);
    builder->joints[index].lower = or_unlimited(lower);
    builder->joints[index].upper = or_unlimited(upper);
    builder->joints[index].velocity = or_unlimited(velocity);
    builder->joints[index].effort = or_unlimited(effort);
    return MANIP_OK;
}

manip_status manip_builder_set_armature(manip_builder *builder, const char *joint, double armature,
                                        manip_error *error) {
    int32_t index = 0;
    manip_status status = mnp_require_single(builder, joint, &index, error);
    if (status >= 0)
        status = check_range(joint, "armature", &armature, 1, 0, INFINITY, error);
    if (status >= 0)
        builder->joints[index].armature = armature;
    return status;
}

manip_status manip_builder_set_friction(manip_builder *builder, const char *joint, double coulomb,
                                        double viscous, double offset, manip_error *error) {
    int32_t index = 0;
    manip_status status = mnp_require_single(builder, joint, &index, error);
    if (status >= 0)
        status = check_range(joint, "Coulomb friction", &coulomb, 1, 0, INFINITY, error);
    if (status >= 0)
        status = check_range(joint, "viscous damping", &viscous, 1, 0, INFINITY, error);
    if (status >= 0)
        status = check_range(joint, "friction offset", &offset, 1, -INFINITY, INFINITY, error);
    if (status < 0)
        return status;
    builder->joints[index].friction.coulomb = coulomb;
    builder->joints[index].friction.viscous = viscous;
    builder->joints[index].friction.offset = offset;
    return MANIP_OK;
}

manip_status manip_builder_set_spring(manip_builder *builder, const char *joint, double stiffness,
                                      double rest, manip_error *error) {
    int32_t index = 0;
    MNP_TRY(mnp_require_single(builder, joint, &index, error));
    MNP_TRY(check_range(joint, "stiffness", &stiffness, 1, 0, INFINITY, error));
    MNP_TRY(check_range(joint, "spring's rest position", &rest, 1, -INFINITY, INFINITY, error));
    builder->joints[index].spring = (mnp_spring){stiffness, rest};
    return MANIP_OK;
}

manip_status manip_builder_set_efficiency(manip_builder *builder, const char *joint, double driving,
                                          double driven, manip_error *error) {
    int32_t index = 0;
    manip_status status = mnp_require_single(builder, joint, &index, error);
    if (status >= 0)
        status =
            check_range(joint, "efficiency", (const double[]){driving, driven}, 2, 1e-3, 1, error);
    if (status < 0)
        return status;
    builder->joints[index].friction.driving_efficiency = driving;
    builder->joints[index].friction.driven_efficiency = driven;
    return MANIP_OK;
}
