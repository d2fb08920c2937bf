// The slowest step of a run in closed loop, in which targets jump beyond what the limits allow. The
// run is replayed, and a step's time is the least of its laps, which leaves out the interrupts.
#include "harness/bench.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace {

constexpr int ticks = 3000, ticks_per_jump = 500;

struct Scene {
    Role role;
    std::vector<const char *> hands; // the first priority
    const char *elbow, *head;        // the second and the third, or null
    int obstacles;
    double base_lag;
};

struct Tick {
    Numbers q, v, targets;
};

class Run {
  public:
    // The hands' targets jump to and fro by `jump` m; with 0 they only sway.
    Run(const Scene &scene, double jump)
        : s(subject(scene.role)), state(s.make_state()), command(s.nv) {
        must(manip_state_set_gravity(state.get(), s.base == Base::floating ? zero : down));
        Numbers q = start();
        must(manip_state_set(state.get(), q.data(), nullptr));
        make_controller(scene);
        record({q, Numbers(s.nv), homes}, jump);
    }

    // Keeps each step's least time so far.
    void lap() {
        must(manip_controller_reset(controller.get()));
        for (size_t t = 0; t < loop.size(); t++) {
            const double begin = now_in_nanoseconds();
            const manip_status status = step(loop[t]);
            times[t] = std::min(times[t], now_in_nanoseconds() - begin);
            limited[t] = (status & MANIP_LIMITED) != 0;
        }
    }

    // Without the first step, which also samples the robot's inertias.
    Numbers times_of(bool is_limited) const {
        Numbers chosen;
        for (size_t t = 1; t < times.size(); t++)
            if (limited[t] == is_limited)
                chosen.push_back(times[t]);
        return chosen;
    }

  private:
    static constexpr double zero[3] = {0, 0, 0}, down[3] = {0, 0, -9.81};

    // A little off the middle of each range, where no arm is stretched.
    Numbers start() const {
        Numbers lower(s.nv), upper(s.nv), q(s.nq);
        must(manip_model_limits(s.model.get(), lower.data(), upper.data(), nullptr, nullptr));
        must(manip_configuration_neutral(s.model.get(), q.data()));
        for (int i = 0; i < s.nv; i++)
            if (std::isfinite(upper[i] - lower[i]))
                q[i + s.nq - s.nv] = 0.45 * lower[i] + 0.55 * upper[i];
        return q;
    }

    void add_task(const char *name, int32_t priority, uint32_t axes) {
        manip_task_options task;
        must(manip_task_options_init(&task, sizeof task));
        must(task.frame = manip_model_find_frame(s.model.get(), name));
        task.priority = priority;
        task.axes = axes;
        must(manip_controller_add_task(controller.get(), &task, nullptr, nullptr));
        if (priority > 0)
            return;
        homes.resize(homes.size() + 16);
        must(manip_frame_pose(state.get(), task.frame, &homes[homes.size() - 16]));
    }

    // Balls on the hands and the elbow, and a ring of balls round the hands.
    void add_obstacles(const Scene &scene) {
        std::vector<const char *> names = scene.hands;
        names.push_back(scene.elbow);
        for (const char *name : names) {
            manip_shape_options ball;
            must(manip_shape_options_init(&ball, sizeof ball));
            ball.frame = manip_model_find_frame(s.model.get(), name);
            ball.radius = 0.08;
            must(manip_controller_add_shape(controller.get(), &ball, nullptr, nullptr));
        }
        Numbers balls;
        for (int i = 0; i < scene.obstacles; i++) {
            const double *home = &homes[16 * (i % 2)], angle = 2 * M_PI * i / scene.obstacles;
            const double x = home[3] + 0.28, y = home[7] + 0.2 * std::cos(angle),
                         z = home[11] + 0.2 * std::sin(angle);
            balls.insert(balls.end(), {x, y, z, x, y, z, 0.08});
        }
        must(manip_controller_set_obstacles(controller.get(), balls.data(), nullptr,
                                            scene.obstacles));
    }

    void make_controller(const Scene &scene) {
        Numbers lags(s.nv);
        std::fill_n(lags.begin(), 3, scene.base_lag);
        manip_controller_options options;
        must(manip_controller_options_init(&options, sizeof options));
        options.lags = scene.base_lag > 0 ? lags.data() : nullptr;
        manip_controller *made = nullptr;
        must(manip_controller_create(s.model.get(), &options, &made, nullptr));
        controller.reset(made, manip_controller_free);
        for (const char *hand : scene.hands)
            add_task(hand, 0, MANIP_AXES_ALL);
        if (scene.elbow) {
            add_task(scene.elbow, 1, MANIP_AXES_POSITION);
            add_task(scene.head, 2, MANIP_AXES_ALL & ~MANIP_AXES_POSITION);
        }
        if (scene.obstacles > 0)
            add_obstacles(scene);
        if (s.base == Base::planar)
            must(manip_controller_set_base_limits(made, 1, 2, 1, 2));
    }

    void record(Tick tick, double jump) {
        manip_simulator *made = nullptr;
        must(manip_simulator_create_for_controller(controller.get(), nullptr, nullptr, &made,
                                                   nullptr));
        std::shared_ptr<manip_simulator> robot(made, manip_simulator_free);
        for (int t = 0; t < ticks; t++) {
            for (size_t at = 0; at < homes.size(); at += 16) {
                tick.targets[at + 3] = homes[at + 3] + jump * (t / ticks_per_jump % 2 == 0);
                tick.targets[at + 11] = homes[at + 11] + 0.002 * (1 - std::cos(0.002 * t));
            }
            loop.push_back(tick);
            step(tick);
            must(manip_simulator_step(made, state.get(), command.data()));
            must(manip_state_get(state.get(), tick.q.data(), tick.v.data()));
        }
    }

    manip_status step(const Tick &tick) {
        must(manip_state_set(state.get(), tick.q.data(), tick.v.data()));
        for (size_t i = 0; 16 * i < homes.size(); i++)
            must(manip_controller_set_target(controller.get(), static_cast<int32_t>(i),
                                             &tick.targets[16 * i], nullptr, nullptr));
        const manip_status status =
            manip_controller_step(controller.get(), state.get(), command.data());
        must(status);
        return status;
    }

    const Subject &s;
    std::shared_ptr<manip_state> state;
    std::shared_ptr<manip_controller> controller;
    Numbers command, homes, times = Numbers(ticks, INFINITY);
    std::vector<bool> limited = std::vector<bool>(ticks);
    std::vector<Tick> loop;
};

void report(Bench &bench, const std::string &robot, const std::string &job, const Numbers &times) {
    if (times.empty())
        return;
    const std::string count = std::to_string(times.size()) + " steps";
    bench.record({robot, job + "_median", "libmanip", quantile(times, 0.5)}, count);
    bench.record({robot, job + "_worst", "libmanip", quantile(times, 1)}, count);
}

} // namespace

BENCHMARK(worst_tick) {
    for (Role role : {Role::mobile_panda, Role::humanoid, Role::mobile_pr2}) {
        const Subject &s = subject(role);
        if (!bench.wants(s.name, "worst_tick"))
            continue;
        Scene scene = {role, {s.frame.c_str()}, nullptr, nullptr, 0, 0};
        if (role == Role::mobile_pr2)
            scene = {role,
                     {"r_gripper_tool_frame", "l_gripper_tool_frame"},
                     "r_elbow_flex_link",
                     "head_tilt_link",
                     16,
                     0.08};
        Run gentle(scene, 0), violent(scene, 0.3);
        for (int round = 0; round < std::min(bench.rounds, 9); round++) {
            gentle.lap();
            violent.lap();
        }
        report(bench, s.name, "free_step", gentle.times_of(false));
        report(bench, s.name, "limited_step", violent.times_of(true));
    }
}
