// What the options for real hardware add to a tick of the controller. An observer needs readings
// that answer its commands, so each controller replays its own closed loop with the simulator.
#include "harness/bench.hpp"

#include <cmath>
#include <cstdio>

namespace {

constexpr int ticks_per_loop = 3000, rounds = 31;

struct Scene {
    const char *name;
    bool lags, hardware; // the base's lag; delays, the observer and the torques' rate
};

struct Tick {
    Numbers q, v;
    double pose[16], twist[6], acceleration[6];
};

class Replay {
  public:
    // With `jump`, the target jumps by that many m in every half second.
    Replay(const Subject &s, const Scene &scene, double jump)
        : state(s.make_state()), command(s.nv) {
        make_controller(s, scene);
        record(s, jump);
    }

    // Adds the time of each step of one loop.
    void run(Numbers &times) {
        must(manip_controller_reset(controller.get()));
        for (const Tick &tick : loop) {
            double start = now_in_nanoseconds();
            step(tick);
            times.push_back(now_in_nanoseconds() - start);
        }
    }

    // One step of the loop, which starts anew at its end.
    void step_on() {
        if (next % ticks_per_loop == 0)
            must(manip_controller_reset(controller.get()));
        step(loop[next++ % ticks_per_loop]);
    }

    const Numbers &last_command() const {
        return command;
    }

  private:
    void make_controller(const Subject &s, const Scene &scene) {
        Numbers lags(s.nv), delays(s.nv, 0.002);
        for (int i = 0; i < 3; i++) {
            lags[i] = 0.08;
            delays[i] = 0.02;
        }
        manip_controller_options options;
        must(manip_controller_options_init(&options, sizeof options));
        options.lags = scene.lags ? lags.data() : nullptr;
        options.command_steps = 10;
        options.delays = scene.hardware ? delays.data() : nullptr;
        options.observer_bandwidth = scene.hardware ? 100 : 0;
        manip_controller *made = nullptr;
        must(manip_controller_create(s.model.get(), &options, &made, nullptr));
        controller.reset(made, manip_controller_free);
        must(manip_controller_add_frame_task(made, manip_model_frame_name(s.model.get(), s.tool),
                                             MANIP_AXES_ALL, nullptr, nullptr));
        must(manip_controller_set_base_limits(made, 1, 2, 1, 2));
        for (int i = 3; scene.hardware && i < s.nv; i++)
            must(manip_controller_set_limit(made, MANIP_LIMIT_EFFORT_RATE, i, 1000));
    }

    void record(const Subject &s, double jump) {
        manip_simulator *made = nullptr;
        must(manip_simulator_create_for_controller(controller.get(), nullptr, nullptr, &made,
                                                   nullptr));
        std::shared_ptr<manip_simulator> robot(made, manip_simulator_free);
        Tick tick = {{0, 0, 0, 0, -0.4, 0, -2.0, 0, 1.7, 0.8, 0.02}, Numbers(s.nv), {}, {}, {}};
        must(manip_state_set(state.get(), tick.q.data(), nullptr));
        must(manip_frame_pose(state.get(), s.tool, tick.pose));
        for (int t = 0; t < ticks_per_loop; t++) {
            tick.pose[7] = 0.08 * (1 - std::cos(0.002 * t)) + jump * (t / 500 % 2 == 0);
            tick.twist[1] = 0.16 * std::sin(0.002 * t);
            tick.acceleration[1] = 0.32 * std::cos(0.002 * t);
            loop.push_back(tick);
            step(tick);
            must(manip_simulator_step(made, state.get(), command.data()));
            must(manip_state_get(state.get(), tick.q.data(), tick.v.data()));
        }
    }

    void step(const Tick &tick) {
        must(manip_state_set(state.get(), tick.q.data(), tick.v.data()));
        must(manip_controller_set_target(controller.get(), 0, tick.pose, tick.twist,
                                         tick.acceleration));
        must(manip_controller_step(controller.get(), state.get(), command.data()));
    }

    std::shared_ptr<manip_state> state;
    Numbers command;
    std::shared_ptr<manip_controller> controller;
    std::vector<Tick> loop;
    unsigned next = 0;
};

} // namespace

BENCHMARK(hardware) {
    const Scene scenes[] = {{"default options", false, false},
                            {"the base's lag", true, false},
                            {"all for hardware", true, true}};
    const Subject &s = subject(Role::mobile_panda);
    if (!bench.wants(s.name, "controller_step_hardware"))
        return;
    Replay all(s, scenes[2], 0);
    Contender ours = contender(
        "libmanip", "manip_controller_step", [&all](int) { all.step_on(); },
        [&all](int) { return all.last_command(); });
    bench.compare(s.name, "controller_step_hardware", {{ours}}, INFINITY);
    for (double jump : {0.0, 0.3}) {
        std::vector<Replay> replays;
        std::vector<Numbers> times(std::size(scenes));
        for (const Scene &scene : scenes)
            replays.emplace_back(s, scene, jump);
        for (int round = 0; round < rounds; round++)
            for (size_t i = 0; i < replays.size(); i++)
                replays[i].run(times[i]);
        for (size_t i = 0; i < replays.size(); i++)
            std::printf("%s, %s, %s: 50 %% under %.0f ns, 99 %% under %.0f, 99.9 %% under %.0f\n",
                        s.name.c_str(), jump > 0 ? "jumps" : "tracking", scenes[i].name,
                        quantile(times[i], 0.5), quantile(times[i], 0.99),
                        quantile(times[i], 0.999));
    }
}
