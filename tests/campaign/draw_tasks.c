/* Drawing a run's tasks, targets and surroundings. */
#include "campaign/campaign.h"

/* The pose of `frame` at a random configuration, with a driven base up to 2 m from the origin. */
static void draw_pose(scenario *s, int32_t frame, double *pose) {
    rig *r = &s->rig;
    double q[MAX_SIZE];
    draw_configuration(s, q);
    double part = random_between(0.1, 1);
    for (int32_t i = r->base_count; i < r->nv; i++)
        positions_of(s, q)[i] += (1 - part) * (positions_of(s, r->q)[i] - positions_of(s, q)[i]);
    if (r->base_count > 0 && !is_driven_by(s, 0, MANIP_DRIVE_PASSIVE))
        random_fill(q, 2, 2 * part);
    must(manip_state_set(r->state, q, NULL));
    must(manip_frame_pose(r->state, frame, pose));
    must(manip_state_set(r->state, r->q, r->v));
}

static void draw_tool_pose(scenario *s, int index, double *pose) {
    random_seed(mixed_seed(s->recipe.seed, TOOL_STREAMS + index));
    if (has(s, TABLE)) {
        rig_offset(&s->rig, s->rig.tool, random_between(-0.05, 0.05), random_between(-0.05, 0.05),
                   0, pose);
        return;
    }
    if (s->legs)
        draw_trunk_pose(s, pose);
    else
        draw_pose(s, s->rig.tool, pose);
    for (int i = 0; has(s, UNREACHABLE) && i < 3; i++)
        pose[4 * i + 3] += random_between(-1.5, 1.5);
}

/* A target jumps. A goal is moved to, at speeds that the robot may not have. */
static void send(const scenario *s, int32_t task, const double *target, bool has_joints) {
    manip_controller *controller = s->rig.controller;
    if (!has(s, MOVES)) {
        must((has_joints ? manip_controller_set_joint_target
                         : manip_controller_set_target)(controller, task, target, NULL, NULL));
        return;
    }
    double speeds[MAX_SIZE];
    for (int i = 0; i < MAX_SIZE; i++)
        speeds[i] = i == 0 && !has_joints ? random_between(0.4, 2) : random_between(1, 4);
    manip_move_options move;
    must(manip_move_options_init(&move, sizeof move));
    move.velocity_limits = speeds;
    must(manip_controller_move_to(controller, task, target, &move));
}

void draw_tool_target(scenario *s, int index) {
    double pose[16];
    if (has(s, OVERLOAD)) /* it holds its start, so that the base has nowhere to go */
        return;
    draw_tool_pose(s, index, pose);
    send(s, 0, pose, false);
}

/* A joint target may lie outside the range. */
void draw_second_target(scenario *s, int index) {
    rig *r = &s->rig;
    double target[MAX_SIZE];
    random_seed(mixed_seed(s->recipe.seed, SECOND_STREAMS + index));
    if (s->second_frame >= 0) {
        draw_pose(s, s->second_frame, target);
        send(s, s->second, target, false);
        return;
    }
    int count = 0;
    for (int32_t i = r->base_count; i < r->nv; i++) {
        double q = positions_of(s, r->q)[i];
        if (!is_driven_by(s, i, MANIP_DRIVE_PASSIVE))
            target[count++] =
                1.1 * random_between(fmax(s->lower[i], q - 1.5), fmin(s->upper[i], q + 1.5));
    }
    send(s, s->second, target, true);
}

/* As the manual advises. */
static void soften_for_flat_feet(const scenario *s, manip_task_options *task) {
    for (int i = 0; has(s, BIPED) && i < 6; i++) {
        task->stiffness[i] = 100;
        task->damping[i] = 20;
    }
}

static void add_tool_task(scenario *s) {
    rig *r = &s->rig;
    manip_task_options task = task_on(r->tool, has(s, POSITION_ONLY) ? 7 : 63);
    if (draws(s, MAX_SPEED)) {
        task.max_speed[0] = random_between(0.4, 1);
        task.max_speed[1] = random_between(1, 2);
    }
    soften_for_flat_feet(s, &task);
    if (draws(s, IMPEDANCE)) {
        task.impedance = 1;
        for (int i = 0; i < 6; i++) {
            task.stiffness[i] = i < 3 ? random_between(200, 2000) : random_between(3, 20);
            task.rate_gain[i] = 2; /* by which `max_speed` goes */
        }
    }
    task.force_axes = has(s, FORCE_ROW) ? 4 : 0;
    s->motion_axes = task.axes & ~task.force_axes;
    if (has(s, CONTACT)) {
        task.axes = s->motion_axes;
        task.force_axes = 0;
    }
    rig_add(r, &task);
    draw_tool_target(s, 0);
}

/* On the joints, or on the position of a frame between the tool and the base. */
static void add_second_task(scenario *s) {
    rig *r = &s->rig;
    s->second_frame = random_below(2) && !s->legs ? r->tool : -1;
    for (int up = 2 + random_below(6); s->second_frame >= 0 && s->second_frame != s->root && up > 0;
         up--)
        s->second_frame = manip_model_frame_parent(r->model, s->second_frame);
    manip_task_options task = task_on(s->second_frame, 7);
    task.kind = s->second_frame >= 0 ? MANIP_TASK_FRAME : MANIP_TASK_JOINTS;
    task.priority = 1;
    soften_for_flat_feet(s, &task);
    s->second = rig_add(r, &task);
    draw_second_target(s, 0);
}

/* The force's loop through the table suits the period, as its user would see to. */
static void add_table(scenario *s) {
    rig *r = &s->rig;
    manip_surface_options surface;
    double pose[16];
    must(manip_frame_pose(r->state, r->tool, pose));
    const double tool_height = pose[11];
    must(manip_pose_exp((const double[6]){0, 0, tool_height - random_between(0, 0.05)}, pose));
    must(manip_surface_options_init(&surface, sizeof surface));
    surface.pose = pose;
    surface.stiffness = random_between(500, 2000);
    surface.damping = 20;
    if (draws(s, CONTACT)) { /* it starts on the table */
        pose[11] = tool_height + s->desired_wrench[2] / surface.stiffness;
        surface.friction = s->friction = random_below(2) * random_between(0.3, 1);
    }
    must(manip_simulator_add_surface(r->simulator, &surface, NULL));
    must(manip_simulator_add_point(r->simulator, r->tool, NULL, 0, NULL));
}

static double distance_to_obstacle(const scenario *s, int shape, const double *obstacle) {
    double pose[16];
    double from_start[3];
    double axis[3];
    double along = 0;
    must(manip_frame_pose(s->rig.state, s->shape_frames[shape], pose));
    for (int i = 0; i < 3; i++) {
        from_start[i] = pose[4 * i + 3] - obstacle[i];
        axis[i] = obstacle[3 + i] - obstacle[i];
        along += from_start[i] * axis[i];
    }
    double fraction = along > 0 ? fmin(1, along / pow(norm(axis, 3), 2)) : 0;
    for (int i = 0; i < 3; i++)
        from_start[i] -= fraction * axis[i];
    return norm(from_start, 3) - obstacle[6] - s->shape_radii[shape];
}

double smallest_distance(const scenario *s) {
    manip_distance_report report = {.size = sizeof report};
    if (s->scene) {
        must(manip_scene_distance(s->scene, s->rig.state, &report, NULL));
        return report.distance;
    }
    double smallest = INFINITY;
    for (int i = 0; i < s->shape_count; i++)
        for (int j = 0; j < s->obstacle_count; j++)
            smallest = fmin(smallest, distance_to_obstacle(s, i, s->obstacles[j]));
    return smallest;
}

/* A box or a cylinder. Half stand upright, so that faces meet flat. */
static int32_t add_solid(scenario *s, const double *center, double radius) {
    double size[3];
    double angles[3];
    double pose[16];
    int32_t index = -1;
    random_fill(angles, 3, M_PI * random_below(2));
    for (int i = 0; i < 3; i++)
        size[i] = radius * random_between(0.2, 2);
    must(manip_pose_from_rpy(center, angles, pose));
    must(random_below(2)
             ? manip_scene_add_box(s->scene, pose, size, &index, NULL)
             : manip_scene_add_cylinder(s->scene, pose, size[0] / 2, size[1], &index, NULL));
    return index;
}

/* Three walls that meet in a corner. */
static int32_t add_cloud(scenario *s, const double *center, double radius) {
    enum { POINTS = 240 };
    double points[POINTS][3];
    double angles[3];
    double pose[16];
    int32_t index = -1;
    random_fill(angles, 3, M_PI);
    random_fill(points[0], 3 * POINTS, radius);
    for (int i = 0; i < POINTS; i++)
        points[i][i % 3] = radius;
    must(manip_pose_from_rpy(center, angles, pose));
    must(manip_scene_add_cloud(s->scene, pose, points[0], POINTS, 0.02, NULL, 0, &index, NULL));
    return index;
}

static void add_shape(scenario *s, int32_t frame, double radius) {
    manip_shape_options shape;
    must(manip_shape_options_init(&shape, sizeof shape));
    shape.frame = s->shape_frames[s->shape_count] = frame;
    shape.radius = s->shape_radii[s->shape_count++] = radius;
    if (!s->scene) {
        must(manip_controller_add_shape(s->rig.controller, &shape, NULL, NULL));
        return;
    }
    const int32_t solid = add_solid(s, (const double[3]){0}, radius);
    must(manip_scene_attach(s->scene, solid, frame, NULL));
    if (smallest_distance(s) < 0.03)
        must(manip_scene_remove(s->scene, solid, NULL));
}

/* Balls on the tool and the base, and balls or rods in their way; or in a scene, solids and clouds.
 */
static void add_obstacles(scenario *s) {
    rig *r = &s->rig;
    double target[16];
    draw_tool_pose(s, 0, target);
    draws(s, OBSTACLES);
    add_shape(s, r->tool, 0.05);
    if (r->base_count > 0)
        add_shape(s, s->root, 0.2);
    for (int tries = 0; tries < MAX_OBSTACLES; tries++) {
        double *obstacle = s->obstacles[s->obstacle_count];
        double from[16];
        double tool[16];
        double part = random_between(0.3, 1);
        double length = random_below(2) * (s->scene ? 0 : 0.5);
        must(manip_frame_pose(r->state, r->tool, tool));
        must(manip_frame_pose(r->state, s->shape_frames[random_below(s->shape_count)], from));
        for (int i = 0; i < 3; i++) {
            double center = from[4 * i + 3] + part * (target[4 * i + 3] - tool[4 * i + 3]) +
                            random_between(-0.1, 0.1);
            double half = random_between(-length, length);
            obstacle[i] = center - half;
            obstacle[3 + i] = center + half;
        }
        obstacle[6] = random_between(0.03, 0.3);
        const int32_t solid =
            s->scene ? (random_below(4) ? add_solid : add_cloud)(s, obstacle, obstacle[6]) : -1;
        s->obstacle_count += !s->scene;
        if (smallest_distance(s) >= 0.03)
            continue;
        if (s->scene)
            must(manip_scene_remove(s->scene, solid, NULL));
        else
            s->obstacle_count--;
    }
    must(manip_controller_set_obstacles(r->controller, s->obstacles[0], NULL, s->obstacle_count));
}

void draw_tasks(scenario *s) {
    add_tool_task(s);
    if (draws(s, SECOND_PRIORITY))
        add_second_task(s);
    if (draws(s, TABLE))
        add_table(s);
    if (has(s, OBSTACLES))
        add_obstacles(s);
    draw_contacts(s);
}
