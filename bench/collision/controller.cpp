// A step of the Panda whose hand goes round inside a shelf: without a scene, and with one. The
// states are recorded in closed loop, and replayed.
#include "collision/scene.hpp"

#include <cmath>
#include <cstdio>

namespace {

constexpr int ticks_per_lap = 4000;

struct Tick {
    Numbers q, v;
    std::array<double, 16> target;
    std::array<double, 6> twist;
};

struct Loop {
    const Scene &s;
    std::shared_ptr<manip_controller> controller;
    std::vector<Tick> lap;
    Numbers command;
    size_t next = 0;

    Loop(const Scene &s, bool takes_scene, double radius) : s(s), command(s.nq) {
        manip_controller_options options;
        manip_controller *made = nullptr;
        must(manip_controller_options_init(&options, sizeof options));
        options.scene = takes_scene ? s.scene.get() : nullptr;
        must(manip_controller_create(s.model.get(), &options, &made, nullptr));
        controller.reset(made, manip_controller_free);
        must(manip_controller_add_frame_task(made, "panda_hand_tcp", MANIP_AXES_ALL, nullptr,
                                             nullptr));
        record(radius);
    }

    // The hand points into the shelf, and circles across its opening.
    static void aim(Tick &tick, int index, double radius) {
        const double rate = 2 * M_PI / (ticks_per_lap * 0.001), angle = rate * index * 0.001;
        const double y = radius * std::cos(angle), z = 0.6 * radius * std::sin(angle);
        tick.target = {0.28, 0, 0.96, 0.66, 0, -1, 0, y, 0.96, 0, -0.28, 0.72 + z, 0, 0, 0, 1};
        tick.twist = {0, -rate * z / 0.6, 0.6 * rate * y};
    }

    void record(double radius) {
        Tick tick{{0, 0.1, 0, -1.6, 0, 3, 0.8, 0.02}, Numbers(s.nq), {}, {}};
        manip_simulator *robot = nullptr;
        must(manip_simulator_create(s.model.get(), nullptr, &robot, nullptr));
        for (int i = 0; i < 4 * ticks_per_lap; i++) {
            aim(tick, i, radius);
            if (i >= 3 * ticks_per_lap)
                lap.push_back(tick);
            step(tick);
            must(manip_simulator_step(robot, s.state.get(), command.data()));
            must(manip_state_get(s.state.get(), tick.q.data(), tick.v.data()));
        }
        manip_simulator_free(robot);
    }

    manip_status step(const Tick &tick) {
        must(manip_state_set(s.state.get(), tick.q.data(), tick.v.data()));
        must(manip_controller_set_target(controller.get(), 0, tick.target.data(), tick.twist.data(),
                                         nullptr));
        const manip_status status =
            manip_controller_step(controller.get(), s.state.get(), command.data());
        must(status);
        return status;
    }

    Contender as_contender(const char *name) {
        return contender(
            name, "manip_controller_step", [this](int) { step(lap[next++ % lap.size()]); },
            [this](int) { return command; });
    }

    // A step's time is the least of several laps, which leaves out the interrupts.
    void describe(const char *name) {
        Numbers times(lap.size(), INFINITY);
        int limited = 0;
        double nearest = INFINITY;
        for (size_t i = 0; i < 5 * lap.size(); i++) {
            const size_t index = next++ % lap.size();
            const double start = now_in_nanoseconds();
            limited += (step(lap[index]) & MANIP_LIMITED) != 0;
            times[index] = std::min(times[index], now_in_nanoseconds() - start);
            manip_controller_report report{};
            report.size = sizeof report;
            must(manip_controller_describe(controller.get(), &report));
            nearest = std::min(nearest, report.smallest_distance);
        }
        std::printf("    %s: the slowest step %.0f ns, %.0f %% limited, least distance %.3f m\n",
                    name, quantile(times, 1), 20.0 * limited / ticks_per_lap, nearest);
    }
};

World far_obstacles() {
    World world = lone_panda();
    for (int i = 0; i < 1000; i++) {
        const double angle = 2.4 * i, distance = 3 + 0.007 * i;
        world.obstacles.push_back(box_at(
            {distance * std::cos(angle), distance * std::sin(angle), 0.001 * i}, {0.2, 0.2, 0.2}));
    }
    return world;
}

// The boards' middle planes as 11,000 or so points, 1 cm apart.
void add_shelf_as_cloud(const Scene &s) {
    Numbers points;
    for (const Obstacle &board : panda_at_shelf().obstacles) {
        std::array<int, 3> counts{};
        for (int k = 0; k < 3; k++)
            counts[k] = board.size[k] < 0.03 ? 1 : 1 + static_cast<int>(100 * board.size[k]);
        for (int i = 0; !board.is_cylinder && i < counts[0] * counts[1] * counts[2]; i++)
            for (int k = 0, rest = i; k < 3; rest /= counts[k++])
                points.push_back(board.pose[4 * k + 3] +
                                 0.01 * (rest % counts[k] - (counts[k] - 1) / 2.0));
    }
    const auto count = static_cast<int32_t>(points.size() / 3);
    must(manip_scene_add_cloud(s.scene.get(), nullptr, points.data(), count, 0.01, nullptr, 0,
                               nullptr, nullptr));
}

} // namespace

BENCHMARK(collision_controller) {
    if (!bench.wants("panda", "controller_step"))
        return;
    const Scene alone(lone_panda()), far(far_obstacles()), shelf(panda_at_shelf());
    const Scene cloud(lone_panda());
    add_shelf_as_cloud(cloud);
    Loop without(alone, false, 0.05), itself(alone, true, 0.05), among(far, true, 0.05);
    Loop inside(shelf, true, 0.05), pressed(shelf, true, 0.25), scanned(cloud, true, 0.05);
    const std::pair<const char *, Loop *> loops[] = {
        {"no_scene", &without}, {"self", &itself},       {"1000_far", &among},
        {"in_shelf", &inside},  {"on_boards", &pressed}, {"in_cloud", &scanned}};
    Contenders all;
    for (const auto &[name, loop] : loops)
        all.push_back(loop->as_contender(name));
    bench.compare("panda", "controller_step", {all}, INFINITY);
    for (const auto &[name, loop] : loops)
        loop->describe(name);
}
