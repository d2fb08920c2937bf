/* Choosing the coordinates: locking, ordering and coupling joints. */
#include "model/tree_order.h"

#include <stdlib.h>

static void lock(mnp_link_joint *joint, double position) {
    joint->dependent = true;
    joint->offset = position;
    joint->term_count = 0;
}

manip_status manip_builder_lock(manip_builder *builder, const char *joint, double position,
                                manip_error *error) {
    int32_t index = 0;
    manip_status status = mnp_require_joint(builder, joint, &index, error);
    if (status < 0)
        return status;
    if (!mnp_is_sane(position))
        return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE,
                        "the position for joint '%s' is NaN, infinite or above 1e15", joint);
    if (position != 0)
        status = mnp_require_single(builder, joint, &index, error);
    if (status >= 0)
        lock(&builder->joints[index], position);
    return status;
}

/* For each joint of the builder, its place in the list plus one, or 0. The caller frees `places`,
 * after a failure too. */
static manip_status find_places(const manip_builder *builder, const char *const *joints,
                                int32_t count, int32_t **places, manip_error *error) {
    if (!builder)
        return MNP_IS_NULL(error, "the builder");
    if (count < 0 || (count > 0 && !joints))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "the list of joints is NULL or has a negative count");
    *places = calloc((size_t)builder->count.joints + 1, sizeof **places);
    if (!*places)
        return MNP_OUT_OF_MEMORY(error);
    for (int32_t i = 0; i < count; i++) {
        int32_t index = 0;
        manip_status status = mnp_require_joint(builder, joints[i], &index, error);
        if (status < 0)
            return status;
        if ((*places)[index])
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "joint '%s' is listed twice", joints[i]);
        (*places)[index] = i + 1;
    }
    return MANIP_OK;
}

/* A listed joint must still move afterwards. */
static manip_status check_kept(const manip_builder *builder, const mnp_tree_order *tree_order,
                               const int32_t *listed, manip_error *error) {
    for (int32_t j = 0; j < builder->count.joints; j++) {
        const mnp_link_joint *joint = &builder->joints[j];
        const char *name = mnp_text(builder, joint->label.name);
        if (listed[j] && mnp_is_locked(joint))
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "joint '%s' is fixed or locked, so it cannot be kept", name);
        for (int32_t t = 0; listed[j] && t < joint->term_count; t++) {
            int32_t leader = builder->terms[joint->first_term + t].leader;
            if (!listed[leader] && !mnp_is_of_base(tree_order, leader))
                return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                                "joint '%s' follows '%s', which must be listed to keep it", name,
                                mnp_text(builder, builder->joints[leader].label.name));
        }
    }
    return MANIP_OK;
}

manip_status manip_builder_keep_only(manip_builder *builder, const char *const *joints,
                                     int32_t count, manip_error *error) {
    int32_t *listed = NULL;
    mnp_tree_order tree_order = {0};
    manip_status status = find_places(builder, joints, count, &listed, error);
    if (status >= 0)
        status = mnp_find_tree_order(builder, &tree_order, error);
    if (status >= 0)
        status = check_kept(builder, &tree_order, listed, error);
    for (int32_t j = 0; status >= 0 && j < builder->count.joints; j++) {
        mnp_link_joint *joint = &builder->joints[j];
        if (!listed[j] && !joint->dependent && !mnp_is_of_base(&tree_order, j))
            lock(joint, fmin(fmax(0, joint->lower), joint->upper));
    }
    free(tree_order.depth_first);
    free(listed);
    return status;
}

manip_status manip_builder_set_order(manip_builder *builder, const char *const *joints,
                                     int32_t count, manip_error *error) {
    int32_t *places = NULL;
    manip_status status = find_places(builder, joints, count, &places, error);
    for (int32_t i = 0, index = 0; status >= 0 && i < count; i++) {
        status = mnp_require_single(builder, joints[i], &index, error);
        if (status >= 0 && builder->joints[index].dependent)
            status = MNP_FAIL(
                error, MANIP_ERROR_ARGUMENT,
                "joint '%s' has no coordinate to order: it is locked or follows others", joints[i]);
    }
    for (int32_t j = 0; status >= 0 && j < builder->count.joints; j++)
        builder->joints[j].rank = places[j] - 1;
    free(places);
    return status;
}

/* Writes the terms past the builder's last, where they count for nothing until they are adopted. */
static manip_status draft_terms(manip_builder *builder, const char *const *leaders,
                                const double *ratios, int32_t count, manip_error *error) {
    manip_status status = mnp_builder_reserve(builder, (mnp_counts){.terms = count}, error);
    for (int32_t i = 0; status >= 0 && i < count; i++) {
        mnp_term *term = &builder->terms[builder->count.terms + i];
        term->ratio = ratios[i];
        status = mnp_require_joint(builder, leaders[i], &term->leader, error);
        if (status >= 0 && builder->joints[term->leader].type == MANIP_JOINT_FLOATING)
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "no joint can follow the floating joint '%s'", leaders[i]);
    }
    return status;
}

manip_status manip_builder_couple(manip_builder *builder, const char *joint,
                                  const char *const *leaders, const double *ratios, int32_t count,
                                  double offset, manip_error *error) {
    int32_t index = 0;
    manip_status status = mnp_require_single(builder, joint, &index, error);
    if (status < 0)
        return status;
    if (count < 0 || (count > 0 && (!leaders || !ratios)))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "the leaders or ratios of joint '%s' are NULL or have a negative count",
                        joint);
    if (!mnp_is_sane(offset) || mnp_check_optional(ratios, count) < 0)
        return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE,
                        "a ratio or the offset of joint '%s' is NaN, infinite or above 1e15",
                        joint);
    status = draft_terms(builder, leaders, ratios, count, error);
    if (status < 0)
        return status;
    mnp_link_joint *follower = &builder->joints[index];
    follower->dependent = count > 0;
    follower->offset = count > 0 ? offset : 0;
    follower->first_term = builder->count.terms;
    follower->term_count = count;
    builder->count.terms += count;
    return MANIP_OK;
}
