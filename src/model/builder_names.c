/* Naming a builder's parts in messages, and looking up the names that callers give. */
#include "model/builder.h"

mnp_subject mnp_subject_at(const manip_builder *builder, int32_t file, int32_t line,
                           const char *kind, const char *name) {
    manip_error text = {{0}};
    if (line)
        mnp_describe(&text, "%s%sline %d: ", mnp_text(builder, file), file ? ", " : "", line);
    if (name)
        mnp_describe(&text, "%s%s '%s'", text.message, kind, name);
    else
        mnp_describe(&text, "%s%s", text.message, kind);
    mnp_subject subject;
    memcpy(subject.text, text.message, sizeof subject.text);
    return subject;
}

static mnp_subject labelled(const manip_builder *builder, const mnp_label *label,
                            const char *kind) {
    const char *name = label->name ? mnp_text(builder, label->name) : NULL;
    return mnp_subject_at(builder, label->file, label->line, kind, name);
}

mnp_subject mnp_link_subject(const manip_builder *builder, int32_t link) {
    return labelled(builder, &builder->links[link].label, "link");
}

mnp_subject mnp_joint_subject(const manip_builder *builder, int32_t joint) {
    return labelled(builder, &builder->joints[joint].label, "joint");
}

manip_status mnp_require_link(const manip_builder *builder, const char *name, int32_t *link,
                              manip_error *error) {
    if (!builder || !name)
        return MNP_IS_NULL(error, builder ? "the name of a link" : "the builder");
    *link = mnp_find_link(builder, name);
    if (*link < 0)
        return MNP_FAIL(error, MANIP_ERROR_UNKNOWN_NAME, "there is no link '%s'", name);
    return MANIP_OK;
}

manip_status mnp_require_joint(const manip_builder *builder, const char *name, int32_t *joint,
                               manip_error *error) {
    if (!builder || !name)
        return MNP_IS_NULL(error, builder ? "the name of a joint" : "the builder");
    *joint = mnp_find_joint(builder, name);
    if (*joint >= 0)
        return MANIP_OK;
    manip_error part;
    mnp_describe(&part, "%s_yaw", name);
    int32_t last = mnp_find_joint(builder, part.message);
    if (last >= 2 && builder->joints[last - 2].starts_planar)
        return MNP_FAIL(error, MANIP_ERROR_UNKNOWN_NAME,
                        "joint '%s' is planar: name its parts, which end in _x, _y and _yaw", name);
    return MNP_FAIL(error, MANIP_ERROR_UNKNOWN_NAME, "there is no joint '%s'", name);
}

manip_status mnp_require_single(const manip_builder *builder, const char *name, int32_t *joint,
                                manip_error *error) {
    manip_status status = mnp_require_joint(builder, name, joint, error);
    if (status < 0)
        return status;
    int32_t type = builder->joints[*joint].type;
    if (type == MANIP_JOINT_FIXED || type == MANIP_JOINT_FLOATING)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "joint '%s' is %s, not revolute or prismatic",
                        name, type == MANIP_JOINT_FIXED ? "fixed" : "floating");
    return MANIP_OK;
}
