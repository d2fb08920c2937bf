/* The geoms that collide, as shapes, and the pairs of bodies that may touch. */
#include "formats/mjcf.h"
#include "model/builder_links.h"

#include <stdlib.h>

/* A scene takes no more than this many shapes, so further pairs of bodies would serve nothing. */
enum { MAX_SHAPES = 65536, MAX_COLLIDERS = 1024 };

/* Of two rules for a pair of bodies, the later one here wins. */
enum { BY_MASKS, EXCLUDED, PAIRED };

/* A model needs no shapes, so one that a scene cannot have only fails that scene. */
static void add_fault(mnp_mjcf *self, const mnp_node *node, const char *cause) {
    manip_error message;
    mnp_describe(&message, "%s %s",
                 mnp_subject_at(self->builder, node->file->name, node->line, "<geom>", NULL).text,
                 cause);
    const mnp_link_shape shape = {.type = MNP_SHAPE_MALFORMED,
                                  .link = mnp_body_of(self, node)->link};
    mnp_mjcf_check(self, node, mnp_add_shape(self->builder, shape, message.message, &self->cause));
}

/* A scene scales first, so this needs diag(scale) R = R diag(size), with R of the placement. */
static bool place_mesh(mnp_mjcf *self, const mnp_node *mesh, mnp_link_shape *shape) {
    double scale[3];
    mnp_pose placement = mnp_mjcf_mesh_placement(self, mesh, scale);
    const double *R = placement.rotation;
    for (int j = 0; j < 3; j++) {
        placement.position[j] *= scale[j];
        shape->size[j] = scale[0] * R[j] * R[j] + scale[1] * R[3 + j] * R[3 + j] +
                         scale[2] * R[6 + j] * R[6 + j];
    }
    shape->origin = mnp_compose(&shape->origin, &placement);
    for (int i = 0; i < 9; i++)
        if (fabs(R[i] * (scale[i / 3] - shape->size[i % 3])) > 1e-6 * fabs(scale[i / 3]))
            return false;
    return true;
}

/* By the smaller of a capsule along its longest axis and a cylinder about its shortest. */
static void enclose_ellipsoid(const double *half, mnp_link_shape *shape) {
    int longest = 0, shortest = 0;
    for (int i = 1; i < 3; i++) {
        longest = half[i] > half[longest] ? i : longest;
        shortest = half[i] < half[shortest] ? i : shortest;
    }
    const double a = half[longest], c = half[shortest];
    const double b = fmax(half[(longest + 1) % 3], half[(longest + 2) % 3]);
    const bool is_flat = a * a * c < b * b * (a - b / 3);
    double axis[3] = {0};
    axis[is_flat ? shortest : longest] = 1;
    const mnp_pose turn = mnp_rotation_from_z(axis);
    shape->origin = mnp_compose(&shape->origin, &turn);
    shape->type = is_flat ? MNP_SHAPE_CYLINDER : MNP_SHAPE_CAPSULE;
    mnp_set3(shape->size, is_flat ? a : b, is_flat ? 2 * c : 2 * (a - b), 0);
}

static void size_primitive(const mnp_mjcf_geom *geom, mnp_link_shape *shape) {
    const double *half = geom->half;
    if (geom->type == MNP_GEOM_ELLIPSOID) {
        enclose_ellipsoid(half, shape);
    } else if (geom->type == MNP_GEOM_BOX) {
        shape->type = MNP_SHAPE_BOX;
        mnp_add3(half, 1, half, shape->size);
    } else {
        shape->type = geom->type == MNP_GEOM_CYLINDER ? MNP_SHAPE_CYLINDER : MNP_SHAPE_CAPSULE;
        mnp_set3(shape->size, half[0], geom->type == MNP_GEOM_SPHERE ? 0 : 2 * half[2], 0);
    }
}

/* A primitive that is fitted to a mesh collides as that mesh, which spares reading it here. */
static void add_shape(mnp_mjcf *self, const mnp_node *node) {
    const mnp_mjcf_geom geom = mnp_mjcf_read_geom(self, node);
    mnp_link_shape shape = {
        .type = MNP_SHAPE_MESH, .link = mnp_body_of(self, node)->link, .origin = geom.pose};
    char file[MNP_MAX_PATH];
    mnp_mjcf_locate(self, node);
    if (geom.type == MNP_GEOM_PLANE || geom.type == MNP_GEOM_HEIGHT_FIELD) {
        mnp_mjcf_warn(self, node,
                      "is terrain, which a scene lacks until it is added as an obstacle");
    } else if (self->builder->count.shapes == MAX_SHAPES) {
        add_fault(self, node, "is past the limit of 65536 shapes");
    } else if (geom.mesh && !mnp_mjcf_mesh_file(self, geom.mesh, file)) {
        add_fault(self, node, "has a mesh without a file, which a scene cannot read");
    } else if (geom.mesh && !place_mesh(self, geom.mesh, &shape)) {
        add_fault(self, node, "has a mesh whose scale is oblique to it, which a scene cannot read");
    } else {
        if (!geom.mesh)
            size_primitive(&geom, &shape);
        mnp_mjcf_check(self, node,
                       mnp_add_shape(self->builder, shape, geom.mesh ? file : NULL, &self->cause));
    }
}

static uint32_t read_mask(mnp_mjcf *self, const mnp_node *node, const char *attribute) {
    return (uint32_t)(int64_t)mnp_mjcf_number(self, node, attribute, 1);
}

/* Lists the scopes of the first bodies with shapes, and gives their number. */
static int32_t add_shapes(mnp_mjcf *self, int32_t *colliders) {
    int32_t count = 0;
    for (const mnp_node *node = self->root;
         node && self->status >= 0 && self->builder->count.shapes <= MAX_SHAPES;
         node = mnp_next_node(node, self->root, true)) {
        if (!node->is_member || !mnp_is(node, "geom"))
            continue;
        const uint32_t type = read_mask(self, node, "contype"),
                       affinity = read_mask(self, node, "conaffinity");
        const int32_t before = self->builder->count.shapes;
        if (type || affinity || node->is_paired)
            add_shape(self, node);
        if (self->builder->count.shapes == before)
            continue;
        mnp_mjcf_scope *body = mnp_body_of(self, node);
        body->contact_type |= type;
        body->contact_affinity |= affinity;
        if (!body->collider && count < MAX_COLLIDERS) {
            colliders[count++] = body->body;
            body->collider = count;
        }
    }
    return count;
}

static void mark_paired_geoms(mnp_mjcf *self) {
    for (const mnp_node *node = NULL; (node = mnp_next_entry(self, "contact", node));)
        for (int i = 0; i < 2 && mnp_is(node, "pair"); i++) {
            mnp_node *geom = mnp_mjcf_required(self, node, i ? "geom2" : "geom1", "geom");
            if (geom)
                geom->is_paired = true;
        }
}

/* Of one end of a <pair> or an <exclude>; -1 if that body has no shape. */
static int32_t collider_of(mnp_mjcf *self, const mnp_node *node, const char *geom,
                           const char *body) {
    const bool is_pair = mnp_is(node, "pair");
    const mnp_node *named =
        mnp_mjcf_required(self, node, is_pair ? geom : body, is_pair ? "geom" : "body");
    return named ? (is_pair ? mnp_body_of(self, named) : &self->scopes[named->index])->collider - 1
                 : -1;
}

/* `rules` is `count` x `count`, and symmetric. */
static void read_rules(mnp_mjcf *self, int32_t count, char *rules) {
    for (const mnp_node *node = NULL; (node = mnp_next_entry(self, "contact", node));) {
        if (!mnp_is_among(node->tag, "pair exclude"))
            continue;
        const int32_t a = collider_of(self, node, "geom1", "body1"),
                      b = collider_of(self, node, "geom2", "body2");
        if (a >= 0 && b >= 0 && rules[a * count + b] != PAIRED)
            rules[a * count + b] = rules[b * count + a] = mnp_is(node, "pair") ? PAIRED : EXCLUDED;
    }
}

/* Some files mask self-collision only to simulate faster, which a planner's user must know. */
static void add_exclusions(mnp_mjcf *self, const int32_t *colliders, int32_t count,
                           const char *rules) {
    int32_t masked = 0;
    for (int32_t i = 0; i < count; i++)
        for (int32_t j = 0; j < i; j++) {
            const mnp_mjcf_scope *a = &self->scopes[colliders[i]], *b = &self->scopes[colliders[j]];
            const bool is_masked = rules[i * count + j] == BY_MASKS &&
                                   !(a->contact_type & b->contact_affinity) &&
                                   !(b->contact_type & a->contact_affinity);
            masked += is_masked;
            if (is_masked || rules[i * count + j] == EXCLUDED)
                mnp_mjcf_check(self, a->node,
                               mnp_add_exclusion(self->builder, (mnp_exclusion){{a->link, b->link}},
                                                 &self->cause));
        }
    if (masked > 0)
        mnp_mjcf_warn(self, self->root,
                      "lets %d pairs of bodies pass through each other by contype and conaffinity",
                      masked);
}

void mnp_mjcf_add_collisions(mnp_mjcf *self) {
    int32_t colliders[MAX_COLLIDERS];
    mark_paired_geoms(self);
    const int32_t count = add_shapes(self, colliders);
    char *rules = calloc((size_t)count * (size_t)count + 1, 1);
    if (!rules) {
        mnp_mjcf_check(self, self->root, MNP_OUT_OF_MEMORY(&self->cause));
        return;
    }
    read_rules(self, count, rules);
    add_exclusions(self, colliders, count, rules);
    free(rules);
}
