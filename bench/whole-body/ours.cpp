#include "whole-body/ours.hpp"

#include <algorithm>
#include <cmath>

namespace {

constexpr int settling_laps = 8;
constexpr double max_drift = 0.1; // m or rad, in the recorded lap

manip_task_options task_of(int32_t kind, double stiffness, double damping) {
    manip_task_options task;
    must(manip_task_options_init(&task, sizeof task));
    task.kind = kind;
    std::fill_n(task.stiffness, 6, stiffness);
    std::fill_n(task.damping, 6, damping);
    return task;
}

std::array<double, 16> start_of_target(const Case &c) {
    std::array<double, 16> pose{};
    std::array<double, 3> center{};
    const auto state = c.subject.make_state();
    must(manip_state_set(state.get(), c.problem.posture.data(), nullptr));
    must(manip_frame_pose(state.get(), c.subject.tool, pose.data()));
    must(manip_center_of_mass(state.get(), center.data()));
    for (int i = 0; i < 3 && !c.problem.feet.empty(); i++)
        pose[4 * i + 3] = center[i];
    return pose;
}

} // namespace

OurPlayer::OurPlayer(const Case &c, const Lap &lap, Priorities priorities)
    : c(c), lap(lap), state(c.subject.make_state()), torques(c.subject.nv) {
    manip_controller_options options;
    must(manip_controller_options_init(&options, sizeof options));
    options.period = period;
    if (priorities == Priorities::strict)
        options.resolve = MANIP_RESOLVE_PSEUDO; // TSID does not damp
    manip_controller *made = nullptr;
    must(manip_controller_create(c.subject.model.get(), &options, &made, nullptr));
    controller.reset(made, manip_controller_free);
    add_feet(priorities);
    add_tasks(priorities);
    reset();
}

void OurPlayer::add_feet(Priorities priorities) {
    for (const std::string &foot : c.problem.feet) {
        manip_contact_options contact;
        must(manip_contact_options_init(&contact, sizeof contact));
        contact.frame = manip_model_find_frame(c.subject.model.get(), foot.c_str());
        contact.friction = friction;
        if (priorities == Priorities::strict)
            contact.damping = 0; // or the joints' feedback would not see a slip
        std::copy_n(c.problem.half_size.data(), 2, contact.half_size);
        must(manip_controller_add_contact(controller.get(), &contact, nullptr, nullptr));
    }
}

void OurPlayer::add_tasks(Priorities priorities) {
    manip_task_options frame = task_of(MANIP_TASK_FRAME, task_stiffness, task_damping);
    frame.frame = c.subject.tool;
    if (!c.problem.feet.empty()) {
        frame.axes = MANIP_AXES_ALL & ~MANIP_AXES_POSITION;
        const auto com = task_of(MANIP_TASK_CENTER_OF_MASS, task_stiffness, task_damping);
        must(manip_controller_add_task(controller.get(), &com, &com_task, nullptr));
    }
    must(manip_controller_add_task(controller.get(), &frame, &frame_task, nullptr));
    if (priorities == Priorities::strict) {
        manip_task_options joints = task_of(MANIP_TASK_JOINTS, posture_stiffness, posture_damping);
        joints.priority = 1;
        must(manip_controller_add_task(controller.get(), &joints, &joint_task, nullptr));
    }
}

void OurPlayer::reset() {
    const Numbers &posture = c.problem.posture;
    must(manip_controller_reset(controller.get()));
    must(manip_controller_set_posture(controller.get(), posture.data(), nullptr, nullptr));
    if (joint_task < 0)
        return;
    const int32_t joints = manip_controller_task_size(controller.get(), joint_task);
    must(manip_controller_set_joint_target(controller.get(), joint_task,
                                           &posture[posture.size() - joints], nullptr, nullptr));
}

void OurPlayer::step(size_t tick) {
    const auto &[q, v, target] = lap[tick];
    must(manip_state_set(state.get(), q.data(), v.data()));
    for (int32_t task : {frame_task, com_task})
        if (task >= 0)
            must(manip_controller_set_target(controller.get(), task, target.pose.data(),
                                             target.twist.data(), target.acceleration.data()));
    status = manip_controller_step(controller.get(), state.get(), torques.data());
    must(status);
}

Numbers OurPlayer::acceleration() {
    Numbers result(c.subject.nv);
    must(manip_controller_motion(controller.get(), result.data()));
    return result;
}

int OurPlayer::active_rows() {
    manip_controller_report report{};
    report.size = sizeof report;
    must(manip_controller_describe(controller.get(), &report));
    return report.active_limits;
}

Lap record_lap(const Case &c, const Sway &sway) {
    const std::array<double, 16> start = start_of_target(c);
    Lap lap, present{{c.problem.posture, Numbers(c.subject.nv), {}}};
    auto &[q, v, target] = present[0];
    OurPlayer player(c, present, Priorities::usual);
    for (int tick = 0; lap.size() < ticks_per_lap; tick++) {
        Sway growing = sway; // a sudden start would topple the robot
        for (double &amplitude : growing.amplitudes)
            amplitude *= std::min(1.0, tick / (2.0 * ticks_per_lap));
        target = target_at(start, growing, tick);
        if (tick >= settling_laps * ticks_per_lap)
            lap.push_back(present[0]);
        player.step(0);
        const Numbers a = player.acceleration();
        for (size_t i = 0; i < v.size(); i++)
            v[i] += period * a[i];
        must(manip_configuration_integrate(c.subject.model.get(), q.data(), v.data(), period,
                                           q.data()));
    }
    for (size_t i = 0; i < q.size(); i++)
        if (!(std::abs(q[i] - lap[0].q[i]) <= max_drift))
            throw std::runtime_error(c.subject.name + " does not settle into a periodic motion");
    return lap;
}
