/* MJCF's names, which are optional, and unique only within a kind. */
#include "formats/mjcf.h"

#include <stdio.h>
#include <stdlib.h>

static bool is_entry(const mnp_node *node, const char *section) {
    return node->depth == 2 && mnp_is(node->parent, section);
}

static bool is_class(const mnp_node *node) {
    while (mnp_is(node, "default"))
        node = node->parent;
    return node->depth == 0;
}

/* NULL if nothing refers to such an element. */
static const char *kind_of(const mnp_node *node) {
    if (node->is_member && mnp_is_among(node->tag, "body joint freejoint site geom"))
        return mnp_is(node, "freejoint") ? "joint" : node->tag;
    if (is_entry(node, "tendon"))
        return "tendon";
    if (mnp_is(node, "mesh"))
        return is_entry(node, "asset") ? "mesh" : NULL;
    return mnp_is(node, "default") && node->depth > 1 && is_class(node) ? "default" : NULL;
}

/* A mesh without a name has that of its file, without the folder and the ending. */
static mnp_mjcf_name name_of(mnp_node *node, const char *kind) {
    const char *name = mnp_own_text(node, mnp_is(node, "default") ? "class" : "name");
    const char *file = mnp_is(node, "mesh") ? mnp_own_text(node, "file") : NULL;
    if ((name && *name) || !file)
        return (mnp_mjcf_name){kind, name, name ? strlen(name) : 0, node};
    for (name = file; *file; file++)
        if (*file == '/' || *file == '\\')
            name = file + 1;
    const char *dot = strrchr(name, '.');
    return (mnp_mjcf_name){kind, name, dot ? (size_t)(dot - name) : strlen(name), node};
}

static int compare(const void *first, const void *second) {
    const mnp_mjcf_name *a = first, *b = second;
    if (a->length != b->length)
        return a->length < b->length ? -1 : 1;
    const int order = memcmp(a->name, b->name, a->length);
    return order ? order : strcmp(a->kind, b->kind);
}

static void refuse_twins(mnp_mjcf *self, const mnp_mjcf_name *one, const mnp_mjcf_name *other) {
    const bool is_later = one->node->line > other->node->line;
    const mnp_node *first = is_later ? other->node : one->node;
    MNP_MJCF_REFUSE(self, is_later ? one->node : other->node, "repeats a name of %s%sline %d",
                    mnp_text(self->builder, first->file->name), first->file->name ? ", " : "",
                    first->line);
}

void mnp_mjcf_index_names(mnp_mjcf *self) {
    for (mnp_node *node = self->root; node; node = mnp_next_node(node, self->root, true)) {
        const char *kind = kind_of(node);
        if (!kind)
            continue;
        const mnp_mjcf_name entry = name_of(node, kind);
        if (entry.length > MNP_MAX_NAME_LENGTH)
            mnp_mjcf_fail(self, node, MANIP_ERROR_CAPACITY,
                          "has a name longer than the limit of 1024 bytes");
        if (entry.length > 0)
            self->names[self->name_count++] = entry;
    }
    qsort(self->names, (size_t)self->name_count, sizeof *self->names, compare);
    for (int32_t i = 1; i < self->name_count; i++)
        if (compare(&self->names[i - 1], &self->names[i]) == 0)
            refuse_twins(self, &self->names[i - 1], &self->names[i]);
}

/* The root stands for the world and for the top class: its index, 0, is that of both. */
mnp_node *mnp_mjcf_find(const mnp_mjcf *self, const char *kind, const char *name) {
    if ((strcmp(kind, "body") == 0 && strcmp(name, "world") == 0) ||
        (strcmp(kind, "default") == 0 && strcmp(name, "main") == 0))
        return self->root;
    const mnp_mjcf_name key = {kind, name, strlen(name), NULL};
    const mnp_mjcf_name *found =
        bsearch(&key, self->names, (size_t)self->name_count, sizeof key, compare);
    return found ? found->node : NULL;
}

mnp_node *mnp_mjcf_reference(mnp_mjcf *self, const mnp_node *node, const char *attribute,
                             const char *kind) {
    const char *name = mnp_mjcf_text(node, attribute);
    if (!name || !*name)
        return NULL;
    mnp_node *found = mnp_mjcf_find(self, kind, name);
    if (!found)
        MNP_MJCF_REFUSE(self, node, "names an unknown %s in %s=\"%s\"", kind, attribute, name);
    return found;
}

mnp_node *mnp_mjcf_required(mnp_mjcf *self, const mnp_node *node, const char *attribute,
                            const char *kind) {
    mnp_node *found = mnp_mjcf_reference(self, node, attribute, kind);
    if (!found)
        MNP_MJCF_REFUSE(self, node, "has no attribute '%s'", attribute);
    return found;
}

static bool is_taken(const mnp_mjcf *self, bool of_joint, const char *name) {
    if (of_joint)
        return mnp_mjcf_find(self, "joint", name) || mnp_find_joint(self->builder, name) >= 0;
    return mnp_mjcf_find(self, "body", name) || mnp_mjcf_find(self, "site", name) ||
           mnp_find_link(self->builder, name) >= 0;
}

mnp_new_name mnp_mjcf_new_name(const mnp_mjcf *self, bool of_joint, const char *stem,
                               const char *ending, int32_t *tried) {
    mnp_new_name name;
    do {
        if (++*tried == 1)
            (void)snprintf(name.text, sizeof name.text, "%s%s", stem, ending);
        else
            (void)snprintf(name.text, sizeof name.text, "%s%s_%d", stem, ending, *tried);
    } while (is_taken(self, of_joint, name.text));
    return name;
}
