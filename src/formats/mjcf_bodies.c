/* MJCF's bodies and sites, as links and frames. */
#include "formats/mjcf.h"

#include <stdio.h>

static bool add_link(mnp_mjcf *self, mnp_mjcf_scope *body, const char *name) {
    mnp_mjcf_locate(self, body->node);
    body->link = self->builder->count.links;
    return mnp_mjcf_check(self, body->node,
                          manip_builder_add_link(self->builder, name, 0, NULL, NULL, &self->cause));
}

/* One without a name is called after its `number`, which is MuJoCo's. */
static void add_body(mnp_mjcf *self, mnp_mjcf_scope *body, int32_t number, const mnp_pose *origin) {
    const mnp_mjcf_scope *parent = mnp_body_of(self, body->node);
    const char *name = mnp_own_text(body->node, "name");
    char digits[16];
    (void)snprintf(digits, sizeof digits, "%d", number);
    const mnp_new_name made = mnp_mjcf_new_name(self, false, "body", digits, &(int32_t){0});
    body->in_world = mnp_compose(&parent->in_world, origin);
    body->moves = parent->moves;
    if (add_link(self, body, name && *name ? name : made.text))
        mnp_mjcf_add_joints(self, body, parent->link, *origin);
}

static mnp_mjcf_scope *open_scope(mnp_mjcf *self, mnp_node *node) {
    node->index = self->scope_count++;
    self->scopes[node->index] = (mnp_mjcf_scope){.node = node,
                                                 .body = node->index,
                                                 .in_body = MNP_IDENTITY_POSE,
                                                 .in_world = MNP_IDENTITY_POSE};
    return &self->scopes[node->index];
}

static bool is_scope(const mnp_node *node) {
    return node->is_member && mnp_is_among(node->tag, "body frame");
}

/* A body's joints may stand in its frames, so all frames are placed before the first body. */
static void open_scopes(mnp_mjcf *self) {
    for (mnp_node *node = self->root; node; node = mnp_next_node(node, self->root, true)) {
        if (!is_scope(node))
            continue;
        mnp_mjcf_scope *scope = open_scope(self, node);
        if (mnp_is(node, "frame")) {
            scope->body = mnp_scope_of(self, node)->body;
            scope->in_body = mnp_mjcf_pose(self, node, NULL);
        }
    }
}

void mnp_mjcf_add_bodies(mnp_mjcf *self) {
    add_link(self, open_scope(self, self->root), "world");
    open_scopes(self);
    int32_t count = 0;
    for (int32_t i = 1; i < self->scope_count && self->status >= 0; i++) {
        if (self->scopes[i].body != i)
            continue;
        const mnp_pose origin = mnp_mjcf_pose(self, self->scopes[i].node, NULL);
        add_body(self, &self->scopes[i], ++count, &origin);
    }
    if (count == 0)
        MNP_MJCF_REFUSE(self, self->root, "has no <body> in a <worldbody>");
}

static void add_site(mnp_mjcf *self, const mnp_node *node, const char *name) {
    const mnp_new_name other = mnp_mjcf_new_name(self, false, name, "_site", &(int32_t){0});
    if (mnp_find_link(self->builder, name) >= 0) {
        mnp_mjcf_warn(self, node, "has a body's name, so its frame is '%s'", other.text);
        name = other.text;
    }
    double matrix[16];
    const mnp_pose pose = mnp_mjcf_pose(self, node, NULL);
    mnp_pose_to_matrix(&pose, matrix);
    const mnp_link *body = &self->builder->links[mnp_body_of(self, node)->link];
    mnp_mjcf_locate(self, node);
    mnp_mjcf_check(self, node,
                   manip_builder_add_frame(self->builder, name,
                                           mnp_text(self->builder, body->label.name), matrix,
                                           &self->cause));
}

void mnp_mjcf_add_sites(mnp_mjcf *self) {
    for (const mnp_node *node = self->root; node && self->status >= 0;
         node = mnp_next_node(node, self->root, true)) {
        const char *name =
            node->is_member && mnp_is(node, "site") ? mnp_own_text(node, "name") : NULL;
        if (name && *name)
            add_site(self, node, name);
    }
}
