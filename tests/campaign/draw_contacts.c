/* Drawing a run's contacts: the feet of a legged robot, or an arm's tool on a table. */
#include "campaign/campaign.h"

/* The tool slides on its table, or is held there by friction. */
static void add_tool_contact(scenario *s) {
    rig *r = &s->rig;
    const manip_contact_options contact = contact_on(r->tool, s->friction);
    rig_add_contact(r, &contact);
    must(manip_frame_pose(r->state, r->tool, s->feet[0]));
    must(manip_controller_set_contact_target(r->controller, 0, MANIP_IN_WORLD, s->desired_wrench));
}

/* The drives carry the robot on the ground's forces, which the controller cannot know. */
static void give_starting_torques(scenario *s) {
    rig *r = &s->rig;
    double tau[MAX_SIZE];
    must(manip_gravity_forces(r->state, tau));
    for (int32_t foot = 0; foot < s->legs->count; foot++) {
        const int32_t frame = foot_frame(r, s->legs, foot);
        double J[6 * MAX_SIZE];
        double wrench[6];
        must(manip_frame_jacobian(r->state, frame, MANIP_IN_WORLD, J));
        must(manip_simulator_contact_wrench(r->simulator, r->state, frame, MANIP_IN_WORLD, wrench));
        for (int32_t i = 0; i < 6 * r->nv; i++)
            tau[i % r->nv] -= J[i] * wrench[i / r->nv];
    }
    must(manip_controller_set_applied(r->controller, tau, NULL, NULL));
}

void draw_contacts(scenario *s) {
    rig *r = &s->rig;
    if (has(s, CONTACT))
        add_tool_contact(s);
    if (!draws(s, LEGGED))
        return;
    s->friction = random_between(0.3, 1);
    stand(r, s->legs, s->friction);
    must(manip_controller_keep_balance(r->controller, 0.02));
    for (int32_t foot = 0; foot < s->legs->count; foot++)
        must(manip_frame_pose(r->state, foot_frame(r, s->legs, foot), s->feet[foot]));
    const manip_task_options swing = task_on(foot_frame(r, s->legs, 0), has(s, BIPED) ? 63 : 7);
    s->swing = rig_add(r, &swing);
    if (has(s, RATE_LIMITS))
        give_starting_torques(s);
}

void draw_trunk_pose(scenario *s, double *pose) {
    double position[3];
    double angles[3];
    random_fill(position, 3, 0.1);
    random_fill(angles, 3, 0.25);
    position[2] += has(s, BIPED) ? 0.72 : 0.33;
    must(manip_pose_from_rpy(position, angles, pose));
}

double shift_weight(scenario *s) {
    rig *r = &s->rig;
    double center[3];
    double way[2];
    double target[16];
    must(manip_center_of_mass(r->state, center));
    for (int i = 0; i < 2; i++) {
        way[i] = -center[i];
        for (int32_t foot = 1; foot < s->legs->count; foot++)
            way[i] += s->feet[foot][4 * i + 3] / (s->legs->count - 1);
    }
    rig_send_tool(r, way[0], way[1], 0, target);
    return norm(way, 2);
}

double tool_slip(scenario *s) {
    double pose[16];
    must(manip_frame_pose(s->rig.state, s->rig.tool, pose));
    return s->friction > 0 ? rig_miss(&s->rig, s->rig.tool, s->feet[0], 0)
                           : fabs(pose[11] - s->feet[0][11]);
}

double worst_cone_excess(scenario *s) {
    static const legged_robot tool = {.count = 1};
    const legged_robot *legs = s->legs ? s->legs : &tool;
    double worst = 0;
    for (int32_t i = 0; (s->legs || has(s, CONTACT)) && i < legs->count; i++)
        worst = fmax(worst, cone_excess(&s->rig, legs, i, s->friction));
    return worst;
}
