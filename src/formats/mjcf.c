/* The stages of reading MJCF, and the reader's memory. */
#include "formats/mjcf.h"

#include "base/memory.h"

#include <stdlib.h>

typedef struct {
    int32_t scopes, joints, meshes;
} tally;

/* Numbers the meshes too. The counts may be too high, as they go by the tag alone. */
static tally count_parts(const mnp_mjcf *self) {
    tally count = {.scopes = 1};
    for (mnp_node *node = self->root; node; node = mnp_next_node(node, self->root, true)) {
        count.scopes += mnp_is_among(node->tag, "body frame");
        count.joints += mnp_is_among(node->tag, "joint freejoint");
        if (mnp_is(node, "mesh"))
            node->index = count.meshes++;
    }
    return count;
}

static void allocate(mnp_mjcf *self, tally count, mnp_arena *arena) {
    self->names = mnp_arena_alloc(arena, self->node_count, sizeof *self->names);
    self->scopes = mnp_arena_alloc(arena, count.scopes, sizeof *self->scopes);
    self->joints = mnp_arena_alloc(arena, count.joints, sizeof *self->joints);
    self->meshes = mnp_arena_alloc(arena, count.meshes, sizeof *self->meshes);
}

static void make_room(mnp_mjcf *self) {
    const tally count = count_parts(self);
    if (count.scopes > MNP_MAX_PARTS) {
        mnp_mjcf_fail(self, self->root, MANIP_ERROR_CAPACITY,
                      "has more than the limit of 65536 bodies and frames");
        return;
    }
    mnp_arena arena = {0};
    allocate(self, count, &arena);
    if (!mnp_arena_commit(&arena)) {
        self->status = MNP_OUT_OF_MEMORY(self->error);
        return;
    }
    allocate(self, count, &arena);
    self->memory = arena.base;
}

manip_status mnp_mjcf_start(mnp_mjcf *self, const char *path, size_t size) {
    self->may_open_files = path != NULL;
    self->size = size;
    return mnp_mjcf_add_file(self, path);
}

manip_status mnp_mjcf_build(mnp_mjcf *self) {
    static void (*const stages[])(mnp_mjcf *) = {
        make_room,
        mnp_mjcf_index_names,
        mnp_mjcf_read_settings,
        mnp_mjcf_apply_defaults,
        mnp_mjcf_review,
        mnp_mjcf_add_bodies,
        mnp_mjcf_add_sites,
        mnp_mjcf_add_inertias,
        mnp_mjcf_add_collisions,
        mnp_mjcf_add_equalities,
        mnp_mjcf_add_actuators,
    };
    for (int i = 0; i < MNP_COUNT(stages) && self->status >= 0; i++)
        stages[i](self);
    return self->status;
}

void mnp_mjcf_release(mnp_mjcf *self) {
    for (mnp_node *node = self->latest, *earlier = NULL; node; node = earlier) {
        earlier = node->earlier;
        free(node);
    }
    for (mnp_mjcf_file *file = self->latest_file, *earlier = NULL; file; file = earlier) {
        earlier = file->earlier;
        free(file);
    }
    free(self->memory);
}
