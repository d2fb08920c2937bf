/* Copying one description onto a link of another. */
#include "model/builder_links.h"
#include "model/tree_order.h"

#include <stdlib.h>

static manip_status check_name(const manip_builder *builder, const char *prefix, const char *name,
                               bool of_link, manip_error *error) {
    char whole[MNP_MAX_NAME_LENGTH + 1];
    if (!*name)
        return MANIP_OK;
    if (strlen(prefix) + strlen(name) > MNP_MAX_NAME_LENGTH)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "the prefix makes a name longer than the limit of 1024 bytes: '%s'", name);
    stpcpy(stpcpy(whole, prefix), name);
    if ((of_link ? mnp_find_link(builder, whole) : mnp_find_joint(builder, whole)) >= 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "both robots would have a %s '%s': choose another prefix",
                        of_link ? "link" : "joint", whole);
    return MANIP_OK;
}

static manip_status reserve_for_copy(manip_builder *builder, const manip_builder *other,
                                     const char *prefix, manip_error *error) {
    manip_status status = MANIP_OK;
    for (int32_t i = 0; i < other->count.links && status >= 0; i++)
        status =
            check_name(builder, prefix, mnp_text(other, other->links[i].label.name), true, error);
    for (int32_t j = 0; j < other->count.joints && status >= 0; j++)
        status =
            check_name(builder, prefix, mnp_text(other, other->joints[j].label.name), false, error);
    if (status < 0)
        return status;
    /* The other's whole text, for the names of its files, and then each name with its prefix. */
    mnp_counts more = other->count;
    more.text = 2 * more.text + (more.links + more.joints) * (int32_t)strlen(prefix);
    more.joints++;
    return mnp_builder_reserve(builder, more, error);
}

static mnp_label copy_label(manip_builder *builder, const manip_builder *other, const char *prefix,
                            const mnp_label *label, int32_t text_start) {
    return (mnp_label){label->name ? mnp_push_text(builder, prefix, mnp_text(other, label->name))
                                   : 0,
                       label->file ? text_start + label->file : 0, label->line};
}

static void copy_links(manip_builder *builder, const manip_builder *other, const char *prefix,
                       const mnp_counts *start) {
    for (int32_t i = 0; i < other->count.links; i++) {
        mnp_link link = other->links[i];
        link.label = copy_label(builder, other, prefix, &link.label, start->text);
        link.fluid += link.fluid >= 0 ? start->fluids : 0;
        builder->links[mnp_push_link(builder, link.label.name)] = link;
    }
    for (int32_t i = 0; i < other->count.fluids; i++)
        builder->fluids[builder->count.fluids++] = other->fluids[i];
    for (int32_t i = 0; i < other->count.shapes; i++) {
        mnp_link_shape *shape = &builder->shapes[builder->count.shapes++];
        *shape = other->shapes[i];
        shape->link += start->links;
        int32_t *texts[] = {&shape->label.name, &shape->label.file, &shape->folder};
        for (int k = 0; k < 3; k++)
            *texts[k] += *texts[k] ? start->text : 0;
    }
}

static void copy_link_pairs(manip_builder *builder, const manip_builder *other,
                            int32_t first_link) {
    for (int32_t i = 0; i < other->count.loops; i++) {
        mnp_loop loop = other->loops[i];
        loop.links[0] += first_link;
        loop.links[1] += first_link;
        builder->loops[builder->count.loops++] = loop;
    }
    for (int32_t i = 0; i < other->count.exclusions; i++) {
        const int32_t *links = other->exclusions[i].links;
        builder->exclusions[builder->count.exclusions++] =
            (mnp_exclusion){{links[0] + first_link, links[1] + first_link}};
    }
}

/* The other's order, if it has one, continues the builder's. */
static void copy_joints(manip_builder *builder, const manip_builder *other, const char *prefix,
                        const mnp_counts *start) {
    for (int32_t j = 0; j < other->count.joints; j++) {
        mnp_link_joint joint = other->joints[j];
        joint.label = copy_label(builder, other, prefix, &joint.label, start->text);
        joint.parent += start->links;
        joint.child += start->links;
        joint.first_term += start->terms;
        joint.rank += joint.rank >= 0 ? start->joints : 0;
        *mnp_push_joint(builder, joint.label.name, joint.type, joint.parent, joint.child) = joint;
    }
    for (int32_t i = 0; i < other->count.terms; i++)
        builder->terms[builder->count.terms++] =
            (mnp_term){other->terms[i].leader + start->joints, other->terms[i].ratio};
}

/* After a failure `builder` is only good for freeing. */
static manip_status merge(manip_builder *builder, const manip_builder *other, const char *prefix,
                          int32_t parent, const mnp_pose *origin, manip_error *error) {
    mnp_tree_order tree_order = {0};
    manip_status status = mnp_find_tree_order(other, &tree_order, error);
    free(tree_order.depth_first);
    if (status >= 0)
        status = reserve_for_copy(builder, other, prefix, error);
    if (status < 0)
        return status;
    const mnp_counts start = builder->count;
    memcpy(builder->text + start.text, other->text, (size_t)other->count.text);
    builder->count.text += other->count.text;
    copy_links(builder, other, prefix, &start);
    copy_joints(builder, other, prefix, &start);
    copy_link_pairs(builder, other, start.links);
    mnp_push_joint(builder, 0, MANIP_JOINT_FIXED, parent, start.links + tree_order.root)->origin =
        *origin;
    mnp_warnings_append(&builder->warnings, &other->warnings);
    return builder->warnings.out_of_memory ? MNP_OUT_OF_MEMORY(error) : MANIP_OK;
}

/* Works on a copy, so that a failure changes nothing and `other` may be the builder itself. */
manip_status manip_builder_attach(manip_builder *builder, const manip_builder *other,
                                  const char *prefix, const char *parent, const double *pose,
                                  manip_error *error) {
    if (!other)
        return MNP_IS_NULL(error, "the builder to attach");
    int32_t carrier = 0;
    mnp_pose origin;
    manip_builder *merged = NULL;
    manip_status status = mnp_require_link(builder, parent, &carrier, error);
    if (status >= 0)
        status = mnp_read_origin(pose, parent, &origin, error);
    if (status >= 0)
        status = mnp_builder_copy(builder, &merged, error);
    if (status >= 0)
        status = merge(merged, other, prefix ? prefix : "", carrier, &origin, error);
    if (status >= 0) {
        const manip_builder previous = *builder;
        *builder = *merged;
        *merged = previous;
    }
    manip_builder_free(merged);
    return status;
}
