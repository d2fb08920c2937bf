/* The passes over a block of lanes: parts, their shapes, and then the doubts. */
#include "collision/lane_check.h"

#include "math/pose.h"

double *mnp_allocate_lane_poses(const manip_scene *scene, mnp_arena *arena) {
    const ptrdiff_t bodies = scene->model->tree.count - MNP_WORLD;
    double *poses = mnp_arena_numbers(arena, bodies * MNP_POSE_VECTORS * scene->k->width);
    for (int32_t lane = 0; poses && lane < scene->k->width; lane++)
        mnp_set_root(scene, NULL, lane, poses);
    return poses;
}

void mnp_lane_check_allocate(mnp_lane_check *self, const manip_scene *scene, mnp_arena *arena) {
    const ptrdiff_t width = self->width = scene->k->width, parts = mnp_max_parts(scene);
    self->scene = scene;
    self->joints = mnp_arena_numbers(arena, scene->model->tree.count * width);
    self->poses = mnp_allocate_lane_poses(scene, arena);
    self->centers = mnp_arena_numbers(arena, 3 * parts * width);
    self->margins = mnp_arena_numbers(arena, parts);
    self->pair_margins = mnp_arena_numbers(arena, mnp_max_pairs(scene));
    self->reaches = mnp_arena_numbers(arena, mnp_max_pairs(scene));
}

manip_status mnp_check_rows(const manip_model *model, const double *q, int32_t count) {
    double unit[4];
    MNP_TRY(mnp_check_array(q, (ptrdiff_t)count * model->nq));
    for (ptrdiff_t i = 0; model->tree.floating && i < count; i++)
        MNP_TRY(mnp_quaternion_read(q + i * model->nq + 3, unit));
    return MANIP_OK;
}

void mnp_set_root(const manip_scene *scene, const double *q, int32_t lane, double *poses) {
    const mnp_tree *tree = &scene->model->tree;
    const ptrdiff_t width = scene->k->width;
    mnp_pose both[2] = {MNP_IDENTITY_POSE, MNP_IDENTITY_POSE};
    double unit[4], numbers[2 * MNP_POSE_VECTORS];
    if (tree->floating && q && mnp_quaternion_read(q + 3, unit) == MANIP_OK) {
        mnp_quaternion_to_rotation(unit, both[1].rotation);
        mnp_copy(q, 3, both[1].position);
        both[1] = mnp_compose(&tree->root_placement, both + 1);
    }
    memcpy(numbers, both, sizeof numbers);
    for (ptrdiff_t i = 0; i < MNP_COUNT(numbers); i++)
        poses[i * width + lane] = numbers[i];
}

mnp_shape_couple mnp_lane_couple(const mnp_lane_check *self, const double *poses,
                                 const mnp_doubt *doubt, int32_t lane) {
    const manip_scene *scene = self->scene;
    const mnp_pose a = mnp_lane_pose(poses, self->width, scene->shapes[doubt->a].body, lane);
    if (doubt->pair < 0)
        return mnp_couple_of(scene, doubt->a, &a, doubt->b, NULL);
    const mnp_pose b = mnp_lane_pose(poses, self->width, scene->shapes[doubt->b].body, lane);
    return mnp_couple_of(scene, doubt->a, &a, doubt->b, &b);
}

double mnp_doubt_clearance(const mnp_lane_check *self, const mnp_doubt *doubt) {
    return MNP_TOUCHING +
           mnp_clearance_of(&self->clearances, self->scene, doubt->a, doubt->b, doubt->pair >= 0);
}

static void note_hits(mnp_lane_check *self, uint32_t hit) {
    self->open &= (hit & self->open) && self->stops_at_first ? 0 : ~hit;
}

static void resolve_doubts(mnp_lane_check *self) {
    for (int32_t i = 0; i < self->doubt_count; i++)
        if ((self->doubts[i].lanes &= self->open))
            note_hits(self, self->resolve(self, self->doubts + i));
    self->doubt_count = 0;
}

/* Doubts wait, since a ball may yet prove a hit in their lanes. */
static void note(mnp_lane_check *self, mnp_doubt doubt, mnp_lane_verdict verdict) {
    if (!(verdict.near & self->open) || !mnp_is_checked(self->scene, doubt.a, doubt.b))
        return;
    note_hits(self, verdict.hit);
    doubt.lanes = verdict.near & self->open;
    self->doubts[self->doubt_count] = doubt;
    self->doubt_count += doubt.lanes != 0;
    if (self->doubt_count == MNP_MAX_DOUBTS)
        resolve_doubts(self);
}

static void sift_part(mnp_lane_check *self, int32_t index, int32_t first, uint64_t candidates) {
    const manip_scene *scene = self->scene;
    const mnp_part *part = scene->parts + index;
    const double margin = self->margins[index];
    uint64_t near = scene->k->near_envelopes(self->centers + 3 * (ptrdiff_t)index * self->width,
                                             part->bound.outer + margin, scene->envelopes + first,
                                             candidates, self->open);
    for (; near; near &= near - 1) {
        const int32_t obstacle = first + __builtin_ctzll(near);
        for (int32_t a = part->first; a < part->first + part->count && self->open; a++)
            note(self, (mnp_doubt){a, scene->link_count + obstacle, index, -1, 0},
                 scene->k->sift_envelope(self->poses, part->body, &scene->shapes[a].cover,
                                         scene->envelopes + obstacle, margin, self->open));
    }
}

/* From the last part on, since the end of an arm is the likeliest to be hit. */
static void sift_obstacles(mnp_lane_check *self, const mnp_bounds *bounds) {
    const manip_scene *scene = self->scene;
    for (int32_t first = 0; first < scene->obstacle_count; first += MNP_OBSTACLE_BLOCK) {
        const uint64_t candidates = mnp_obstacles_within(scene, first, bounds);
        for (int32_t i = scene->part_count - 1; i >= 0 && candidates && self->open; i--)
            if (self->margins[i] >= 0)
                sift_part(self, i, first, candidates);
    }
}

/* Each shape of the part that has fewer meets the other's ball first, and then its shapes. */
static void sift_pair(mnp_lane_check *self, int32_t pair) {
    const manip_scene *scene = self->scene;
    const mnp_index_pair parts = scene->pairs[pair];
    const bool swaps = scene->parts[parts.first].count > scene->parts[parts.second].count;
    const mnp_part *few = scene->parts + (swaps ? parts.second : parts.first);
    const mnp_part *many = scene->parts + (swaps ? parts.first : parts.second);
    const mnp_index_pair bodies = {few->body, many->body};
    const double margin = self->pair_margins[pair];
    mnp_cover whole;
    whole.bound = many->bound;
    whole.count = 0;
    for (int32_t a = few->first; a < few->first + few->count && margin >= 0; a++) {
        const mnp_cover *cover = &scene->shapes[a].cover;
        uint32_t lanes = self->open;
        if (many->count > 2)
            lanes &= scene->k->sift_covers(self->poses, bodies, cover, &whole, margin, lanes).near;
        for (int32_t b = many->first; b < many->first + many->count && (lanes & self->open); b++)
            if (mnp_is_checked(scene, a, b))
                note(self, (mnp_doubt){swaps ? b : a, swaps ? a : b, parts.first, pair, 0},
                     scene->k->sift_covers(self->poses, bodies, cover, &scene->shapes[b].cover,
                                           margin, lanes));
    }
}

static void sift_pairs(mnp_lane_check *self) {
    const manip_scene *scene = self->scene;
    for (int32_t first = 0; first < scene->pair_count && self->open; first += 64) {
        const int32_t count = scene->pair_count - first < 64 ? scene->pair_count - first : 64;
        uint64_t near = scene->k->near_parts(self->centers, scene->pairs + first,
                                             self->reaches + first, count, self->open);
        for (; near && self->open; near &= near - 1)
            sift_pair(self, first + __builtin_ctzll(near));
    }
}

void mnp_lane_check_set_reaches(mnp_lane_check *self) {
    const manip_scene *scene = self->scene;
    for (int32_t i = 0; i < scene->pair_count; i++)
        self->reaches[i] = self->pair_margins[i] < 0
                               ? 0
                               : scene->parts[scene->pairs[i].first].bound.outer +
                                     scene->parts[scene->pairs[i].second].bound.outer +
                                     self->pair_margins[i];
}

uint32_t mnp_check_lanes(mnp_lane_check *self, uint32_t lanes) {
    const manip_scene *scene = self->scene;
    mnp_bounds bounds;
    self->open = lanes;
    self->doubt_count = 0;
    scene->k->place_bodies(&scene->model->tree, self->joints, self->poses);
    scene->k->place_parts(self->poses, scene->parts, scene->part_count, self->margins,
                          self->centers, &bounds);
    sift_obstacles(self, &bounds);
    sift_pairs(self);
    resolve_doubts(self);
    return lanes & ~self->open;
}

static bool is_within(const mnp_shape_couple *couple, double clearance) {
    double guess[3];
    mnp_guess_normal(couple, couple->pose.position, guess);
    return !(mnp_separate(couple, guess, (mnp_distance_question){clearance, clearance, 1}).lower >
             clearance);
}

static void visit_point(mnp_cloud_search *search, const mnp_shape_couple *couple,
                        const double *point) {
    (void)point;
    if (is_within(couple, search->range))
        search->range = -INFINITY;
}

static uint32_t resolve_at_rest(mnp_lane_check *self, const mnp_doubt *doubt) {
    const mnp_cloud *cloud = self->scene->shapes[doubt->b].cloud;
    const double clearance = mnp_doubt_clearance(self, doubt);
    uint32_t hit = 0;
    for (uint32_t left = doubt->lanes; left; left &= left - 1) {
        const int32_t lane = __builtin_ctz(left);
        mnp_cloud_search search = {.couple = mnp_lane_couple(self, self->poses, doubt, lane),
                                   .range = clearance,
                                   .visit = visit_point};
        if (cloud)
            mnp_cloud_visit(cloud, &search);
        hit |= (uint32_t)(cloud ? search.range < 0 : is_within(&search.couple, clearance)) << lane;
    }
    return hit;
}

void mnp_begin_configurations(mnp_lane_check *self, double clearance, double self_clearance) {
    const manip_scene *scene = self->scene;
    self->clearances.general[0] = clearance;
    self->clearances.general[1] = self_clearance;
    self->clearances.count = 0;
    self->stops_at_first = false;
    self->resolve = resolve_at_rest;
    for (int32_t i = 0; i < scene->part_count; i++)
        self->margins[i] = clearance + MNP_TOUCHING;
    for (int32_t i = 0; i < scene->pair_count; i++)
        self->pair_margins[i] = self_clearance + MNP_TOUCHING;
    mnp_lane_check_set_reaches(self);
}

uint32_t mnp_check_configurations(mnp_lane_check *self, const double *q, int32_t count) {
    const manip_model *model = self->scene->model;
    const mnp_map *map = &model->map;
    const double *rows[MNP_MAX_WIDTH];
    for (int32_t lane = 0; lane < self->width; lane++) {
        rows[lane] = q + (ptrdiff_t)(lane < count ? lane : 0) * model->nq;
        if (model->tree.floating)
            mnp_set_root(self->scene, rows[lane]++, lane, self->poses);
    }
    for (int32_t j = 0; j < model->tree.count; j++) {
        double *restrict joint = self->joints + (ptrdiff_t)j * self->width;
        const bool is_single = map->starts[j + 1] - map->starts[j] == 1;
        const mnp_map_entry only = is_single ? map->entries[map->starts[j]] : (mnp_map_entry){0};
        const double offset = map->offsets[j];
        for (int32_t lane = 0, width = self->width; lane < width; lane++)
            joint[lane] = offset + (is_single ? only.ratio * rows[lane][only.coordinate]
                                              : mnp_joint_value(map, j, rows[lane]));
    }
    return mnp_check_lanes(self, (1U << count) - 1);
}
