/* MJCF's classes of defaults. Nothing is copied: an element points to the one of its kind in its
 * class, and that to the one in the class above. */
#include "formats/mjcf.h"

#include <stdlib.h>

/* Each element searches and parses its defaults again, so these bound the time that it takes. */
enum { MAX_LAYERS = 64, MAX_VALUE_LENGTH = 1024 };

enum { JOINT, GEOM, SITE, MESH, EQUALITY, TENDON, ACTUATOR, KIND_COUNT };

static const char actuators[] = "general motor position velocity intvelocity orientation pid "
                                "damper cylinder muscle adhesion dcmotor";

/* The tags that set a kind's defaults. All actuators share theirs. */
static const char *const tags[KIND_COUNT] = {"joint",    "geom",   "site",   "mesh",
                                             "equality", "tendon", actuators};

typedef struct {
    const mnp_node *nearest[KIND_COUNT];
} default_class;

/* -1 if there is none. */
static int32_t kind_of_tag(const char *tag) {
    int32_t kind = KIND_COUNT - 1;
    while (kind >= 0 && !mnp_is_among(tag, tags[kind]))
        kind--;
    return kind;
}

static void check_size(mnp_mjcf *self, const mnp_node *layer) {
    int32_t layers = 0;
    for (const mnp_node *node = layer; node; node = node->defaults)
        layers++;
    bool is_long = false;
    for (const char *const *pair = layer->attributes; *pair; pair += 2)
        is_long |= strlen(pair[1]) > MAX_VALUE_LENGTH;
    if (layers > MAX_LAYERS || is_long)
        mnp_mjcf_fail(self, layer, MANIP_ERROR_CAPACITY,
                      "passes the limit of %d defaults over each other, or of %d bytes in one",
                      MAX_LAYERS, MAX_VALUE_LENGTH);
}

static void fill_class(mnp_mjcf *self, const mnp_node *node, default_class *filled) {
    for (mnp_node *child = node->first_child; child && self->status >= 0; child = child->sibling) {
        const int32_t kind = kind_of_tag(child->tag);
        if (kind < 0)
            continue;
        child->defaults = filled->nearest[kind];
        filled->nearest[kind] = child;
        check_size(self, child);
    }
}

/* Every <default> under the root adds to the top class. The others start as their parent. */
static void read_classes(mnp_mjcf *self, default_class *classes) {
    int32_t count = 1;
    for (mnp_node *node = self->root->first_child; node;
         node = mnp_next_node(node, self->root, mnp_is(node, "default"))) {
        if (!mnp_is(node, "default"))
            continue;
        const char *name = mnp_own_text(node, "class");
        const bool is_top = !name || !*name || strcmp(name, "main") == 0;
        if (is_top != (node->depth == 1)) {
            MNP_MJCF_REFUSE(self, node, "needs %s",
                            is_top ? "a class of its own" : "to be within the top <default>");
            return;
        }
        if (!is_top) {
            node->index = count++;
            classes[node->index] = classes[node->parent->index];
        }
        fill_class(self, node, &classes[node->index]);
    }
}

static int32_t kind_of_element(const mnp_node *node) {
    if (node->is_member)
        return mnp_is_among(node->tag, "joint geom site") ? kind_of_tag(node->tag) : -1;
    if (node->depth != 2)
        return -1;
    if (mnp_is(node->parent, "asset"))
        return mnp_is(node, "mesh") ? MESH : -1;
    if (mnp_is(node->parent, "actuator"))
        return ACTUATOR;
    return mnp_is_among(node->parent->tag, "equality tendon") ? kind_of_tag(node->parent->tag) : -1;
}

static int32_t class_of(mnp_mjcf *self, const mnp_node *node, const char *attribute,
                        int32_t absent) {
    const mnp_node *named = mnp_mjcf_reference(self, node, attribute, "default");
    return named ? named->index : absent;
}

static void assign_classes(mnp_mjcf *self, const default_class *classes) {
    for (mnp_node *node = self->root->first_child; node;
         node = mnp_next_node(node, self->root, true)) {
        const int32_t kind = kind_of_element(node);
        int32_t chosen = node->parent->child_class;
        if (kind >= 0 || (node->is_member && mnp_is(node, "frame")))
            chosen = class_of(self, node, "class", chosen);
        node->child_class = node->is_member ? class_of(self, node, "childclass", chosen) : 0;
        if (kind >= 0)
            node->defaults = classes[chosen].nearest[kind];
    }
}

void mnp_mjcf_apply_defaults(mnp_mjcf *self) {
    default_class *classes = calloc((size_t)self->name_count + 1, sizeof *classes);
    if (!classes) {
        self->status = MNP_OUT_OF_MEMORY(self->error);
        return;
    }
    read_classes(self, classes);
    assign_classes(self, classes);
    free(classes);
}
