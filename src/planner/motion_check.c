/* The line is cut into pieces, one in each lane. A pair of shapes is free on a piece if its
 * distance in the middle is more than it can close. Failing that, a plane that parts the two at
 * both ends of a stretch h parts them in between, if its gaps there exceed
 *
 *     |x″| h² / 8
 *
 * What neither proves is halved. See docs/theory/planning.md. */
#include "planner/motion_check.h"

#include "base/ranges.h"

/* m: how far a point may move on one piece. Longer pieces leave more to the shapes themselves. */
#define PIECE_TRAVEL 0.1

/* The plane of a rough search will do, if it shows this part of the distance. */
#define PLANE_ACCURACY 0.7

enum { MAX_DEPTH = 24, MAX_SPLITS = 2000, MAX_BLOCKS = 1 << 16 };

void mnp_motion_check_allocate(mnp_motion_check *self, const manip_scene *scene, mnp_arena *arena) {
    double **vectors[] = {&self->starts, &self->changes, &self->slacks};
    mnp_lane_check_allocate(&self->lanes, scene, arena);
    mnp_motion_bounds_allocate(&self->bounds, scene, arena);
    mnp_arena_vectors(arena, scene->model->tree.count, vectors, MNP_COUNT(vectors));
    self->split_poses = mnp_allocate_lane_poses(scene, arena);
    for (int end = 0; end < 2; end++)
        self->end_poses[end] = mnp_allocate_lane_poses(scene, arena);
}

static void set_joints(mnp_motion_check *self, const double *times, double shift) {
    const mnp_lane_check *lanes = &self->lanes;
    lanes->scene->k->sample_line(self->starts, self->changes, lanes->scene->model->tree.count,
                                 times, shift, lanes->joints);
}

static void place(mnp_motion_check *self, const double *times, double shift, double *poses) {
    const manip_scene *scene = self->lanes.scene;
    set_joints(self, times, shift);
    scene->k->place_bodies(&scene->model->tree, self->lanes.joints, poses);
}

/* A pair of shapes at one time. */
typedef struct {
    mnp_pose pose;  /* of the first in the second */
    double turn[9]; /* the second's rotation in the body that carries both; unset for an obstacle */
} moment;

typedef struct {
    double time, half;
    moment middle, ends[2];
} stretch;

/* One doubt. */
typedef struct {
    mnp_motion_check *check;
    const mnp_doubt *doubt;
    mnp_motion_bound bound;
    double clearance;
    mnp_shape_couple couple;
    const double *shift; /* of the second shape, for a part of a cloud; else NULL */
    double normal[3];    /* the last that was found */
    int32_t lane;
    stretch piece; /* that lane's; its ends are found when they are needed */
    bool has_ends;
    double spare; /* m: by which the piece's middle is shown to keep the clearance */
} proof;

static moment read_moment(const proof *self, const double *poses, int32_t lane) {
    const mnp_lane_check *lanes = &self->check->lanes;
    moment found = {.pose = mnp_lane_couple(lanes, poses, self->doubt, lane).pose};
    if (self->doubt->pair < 0)
        return found;
    const mnp_scene_shape *b = lanes->scene->shapes + self->doubt->b;
    const int32_t ancestor = self->check->bounds.chains[self->doubt->pair].ancestor;
    mnp_pose turn = b->pose;
    if (ancestor != b->body) {
        const mnp_pose carrier = mnp_lane_pose(poses, lanes->width, ancestor, lane);
        const mnp_pose body = mnp_lane_pose(poses, lanes->width, b->body, lane);
        const mnp_pose back = mnp_pose_inverse(&carrier), placed = mnp_compose(&body, &b->pose);
        turn = mnp_compose(&back, &placed);
    }
    memcpy(found.turn, turn.rotation, sizeof found.turn);
    return found;
}

static void find_ends(proof *self) {
    mnp_motion_check *check = self->check;
    for (int end = 0; end < 2 && !self->has_ends; end++) {
        if (!check->has_end_poses)
            place(check, check->times, end ? check->half : -check->half, check->end_poses[end]);
        self->piece.ends[end] = read_moment(self, check->end_poses[end], self->lane);
    }
    check->has_end_poses = self->has_ends = true;
}

static const mnp_shape_couple *couple_at(proof *self, const moment *when) {
    self->couple.pose = when->pose;
    if (self->shift)
        mnp_add3(when->pose.position, -1, self->shift, self->couple.pose.position);
    return &self->couple;
}

enum { BLOCKED = -1, PROVED = 0, BOTH_HALVES = 3 };

/* Otherwise a bit for each half that is still open. */
static int judge(proof *self, const stretch *part) {
    const double far = self->clearance + self->bound.speed * part->half;
    const mnp_separation found =
        mnp_separate(couple_at(self, &part->middle), self->normal,
                     (mnp_distance_question){far, self->clearance, PLANE_ACCURACY});
    mnp_copy(found.normal, 3, self->normal);
    self->spare = part == &self->piece ? found.lower - self->clearance : 0;
    if (found.lower > far)
        return PROVED;
    if (!(found.lower > self->clearance))
        return BLOCKED;
    const double needed = self->clearance + self->bound.bend * part->half * part->half / 8;
    if (found.lower <= needed)
        return BOTH_HALVES;
    find_ends(self);
    int open = 0;
    for (int end = 0; end < 2; end++) {
        double normal[3];
        mnp_copy(found.normal, 3, normal);
        if (self->doubt->pair >= 0) {
            mnp_rotate(part->middle.turn, normal, normal);
            mnp_unrotate(part->ends[end].turn, normal, normal);
        }
        open |= !(mnp_gap_along(couple_at(self, part->ends + end), normal) > needed) << end;
    }
    return open;
}

/* Pushes the open halves of a stretch. False once that takes too long. */
static bool split(proof *self, stretch whole, int open, stretch *stack, int *count) {
    mnp_motion_check *check = self->check;
    static const double sides[MNP_MAX_WIDTH] = {-0.5, 0.5};
    double offsets[MNP_MAX_WIDTH];
    if (*count + 2 > MAX_DEPTH || whole.half < ldexp(check->half, -MAX_DEPTH) ||
        check->splits_left-- <= 0)
        return false;
    for (int i = 0; i < MNP_MAX_WIDTH; i++)
        offsets[i] = sides[i] * whole.half;
    place(check, offsets, whole.time, check->split_poses);
    for (int side = 0; side < 2; side++) {
        if (!(open >> side & 1))
            continue;
        stretch *half = stack + (*count)++;
        half->time = whole.time + offsets[side];
        half->half = whole.half / 2;
        half->middle = read_moment(self, check->split_poses, side);
        half->ends[side] = whole.ends[side];
        half->ends[!side] = whole.middle;
    }
    return true;
}

static bool prove_piece(proof *self) {
    int open = judge(self, &self->piece), count = 0;
    if (open <= PROVED)
        return open == PROVED;
    stretch stack[MAX_DEPTH];
    find_ends(self);
    if (!split(self, self->piece, open, stack, &count))
        return false;
    while (count > 0) {
        open = judge(self, stack + --count);
        if (open == BLOCKED || (open > PROVED && !split(self, stack[count], open, stack, &count)))
            return false;
    }
    return true;
}

static void aim_at(proof *self, const mnp_shape_couple *couple, const double *place) {
    self->couple.b = couple->b;
    self->shift = place;
    mnp_guess_normal(couple, couple->pose.position, self->normal);
}

static bool is_node_clear(mnp_cloud_search *search, const mnp_shape_couple *couple,
                          const double *center) {
    proof *self = search->user;
    aim_at(self, couple, center);
    return judge(self, &self->piece) == PROVED;
}

static void prove_point(mnp_cloud_search *search, const mnp_shape_couple *couple,
                        const double *point) {
    aim_at(search->user, couple, point);
    if (!prove_piece(search->user))
        search->range = -INFINITY;
}

static bool prove_cloud(proof *self, const mnp_cloud *cloud) {
    mnp_cloud_search search = {.couple = self->couple,
                               .range = self->clearance + self->bound.speed * self->piece.half,
                               .visit = prove_point,
                               .is_clear = is_node_clear,
                               .user = self};
    search.couple.pose = self->piece.middle.pose;
    mnp_cloud_visit(cloud, &search);
    self->spare = 0;
    return search.range >= 0;
}

/* A large distance in one lane may prove the next ones too. */
static uint32_t resolve(mnp_lane_check *lanes, const mnp_doubt *doubt) {
    mnp_motion_check *check = (mnp_motion_check *)lanes;
    const mnp_scene_shape *a = lanes->scene->shapes + doubt->a,
                          *b = lanes->scene->shapes + doubt->b;
    proof self;
    self.check = check;
    self.doubt = doubt;
    self.bound = doubt->pair < 0 ? mnp_part_bound(&check->bounds, doubt->part)
                                 : mnp_pair_bound(&check->bounds, doubt->pair);
    self.clearance = mnp_doubt_clearance(lanes, doubt) + self.bound.slack;
    self.couple = (mnp_shape_couple){.k = lanes->scene->k, .a = &a->convex, .b = &b->convex};
    self.shift = NULL;
    self.piece.half = check->half;
    double proved_until = -1;
    for (uint32_t left = doubt->lanes; left; left &= left - 1) {
        self.lane = __builtin_ctz(left);
        self.piece.time = check->times[self.lane];
        if (self.piece.time + check->half < proved_until)
            continue;
        self.piece.middle = read_moment(&self, lanes->poses, self.lane);
        self.has_ends = false;
        if (left == doubt->lanes)
            mnp_guess_normal(&self.couple, self.piece.middle.pose.position, self.normal);
        if (!(b->cloud ? prove_cloud(&self, b->cloud) : prove_piece(&self)))
            return left;
        proved_until = self.piece.time + self.spare / mnp_greater(self.bound.speed, MNP_SMALLEST);
    }
    return 0;
}

void mnp_motion_check_begin(mnp_motion_check *self, const double *q, const double *lower,
                            const double *upper, const mnp_clearances *clearances) {
    mnp_lane_check *lanes = &self->lanes;
    double *all[] = {lanes->poses, self->end_poses[0], self->end_poses[1], self->split_poses};
    mnp_motion_bounds_prepare(&self->bounds, lower, upper);
    lanes->clearances = *clearances;
    lanes->stops_at_first = true;
    lanes->resolve = resolve;
    for (int32_t i = 0; lanes->scene->model->tree.floating && i < MNP_COUNT(all) * lanes->width;
         i++)
        mnp_set_root(lanes->scene, q, i % lanes->width, all[i / lanes->width]);
}

static void read_line(mnp_motion_check *self, const double *from, const double *to,
                      const double *slack) {
    const manip_model *model = self->lanes.scene->model;
    for (int32_t j = 0; j < model->tree.count; j++) {
        const double start = mnp_joint_value(&model->map, j, from);
        self->starts[j] = model->map.offsets[j] + start;
        self->changes[j] = mnp_joint_value(&model->map, j, to) - start;
        self->slacks[j] = 0;
        for (int32_t i = model->map.starts[j]; slack && i < model->map.starts[j + 1]; i++)
            self->slacks[j] +=
                fabs(model->map.entries[i].ratio) * slack[model->map.entries[i].coordinate];
    }
    mnp_motion_bounds_update(&self->bounds, self->changes, slack ? self->slacks : NULL);
}

/* What does not move is as free as it was at the start. */
static double find_margin(const mnp_motion_check *self, mnp_motion_bound bound, double clearance) {
    const double sweep = bound.speed * self->half + bound.slack;
    return sweep > 0 ? sweep + clearance + MNP_TOUCHING : -1;
}

/* Returns the number of blocks of lanes. */
static int32_t cut_line(mnp_motion_check *self) {
    mnp_lane_check *lanes = &self->lanes;
    double speed = 0;
    for (int32_t i = 0; i < lanes->scene->part_count; i++)
        speed = mnp_greater(speed, mnp_part_bound(&self->bounds, i).speed);
    const int32_t blocks =
        1 + (int32_t)mnp_lesser(speed / (PIECE_TRAVEL * lanes->width), MAX_BLOCKS);
    self->half = 0.5 / (blocks * lanes->width);
    for (int32_t i = 0; i < lanes->scene->part_count; i++)
        lanes->margins[i] =
            find_margin(self, mnp_part_bound(&self->bounds, i), lanes->clearances.general[0]);
    for (int32_t i = 0; i < lanes->scene->pair_count; i++)
        lanes->pair_margins[i] =
            find_margin(self, mnp_pair_bound(&self->bounds, i), lanes->clearances.general[1]);
    mnp_lane_check_set_reaches(lanes);
    return blocks;
}

/* Each block's lanes are spread over the whole line, so that a hit usually comes in the first. */
bool mnp_line_is_free(mnp_motion_check *self, const double *from, const double *to,
                      const double *slack) {
    const int32_t width = self->lanes.width;
    read_line(self, from, to, slack);
    const int32_t blocks = cut_line(self);
    self->splits_left = MAX_SPLITS + blocks * width;
    for (int32_t block = blocks - 1; block >= 0; block--) {
        for (int32_t lane = 0; lane < width; lane++)
            self->times[lane] = (2 * (lane * blocks + block) + 1) * self->half;
        self->has_end_poses = false;
        set_joints(self, self->times, 0);
        if (mnp_check_lanes(&self->lanes, (1U << width) - 1))
            return false;
    }
    return true;
}
