// Planning and sampling online trajectories of seven joints, beside Ruckig.
#include "harness/bench.hpp"
#include "peers/ruckig.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <random>

namespace {

// More problems than a branch predictor can learn.
constexpr int problems_per_call = 128, problem_count = sample_count * problems_per_call;

constexpr JointNumbers panda_velocities = {2.175, 2.175, 2.175, 2.175, 2.61, 2.61, 2.61};
constexpr JointNumbers panda_accelerations = {15, 7.5, 10, 12.5, 15, 20, 20};
constexpr JointNumbers panda_lower = {-2.8973, -1.7628, -2.8973, -3.0718,
                                      -2.8973, -0.0175, -2.8973};
constexpr JointNumbers panda_upper = {2.8973, 1.7628, 2.8973, -0.0698, 2.8973, 3.7525, 2.8973};

struct Scene {
    const char *operation;
    bool moving_start, moving_target;
    double jerk_per_acceleration; // 1/s; 0 draws all limits at random
    bool position_limits;         // which Ruckig's free edition lacks
};

std::vector<OnlineProblem> draw_problems(const Scene &scene) {
    std::mt19937_64 random(1);
    auto between = [&](double low, double high) {
        return std::uniform_real_distribution<double>(low, high)(random);
    };
    std::vector<OnlineProblem> problems(problem_count);
    for (OnlineProblem &p : problems) {
        for (int j = 0; j < online_joints; j++) {
            bool panda = scene.jerk_per_acceleration > 0;
            double V = p.velocity_limits[j] = panda ? panda_velocities[j] : between(0.1, 12);
            double A = p.acceleration_limits[j] = panda ? panda_accelerations[j] : between(0.1, 12);
            double J = p.jerk_limits[j] =
                panda ? scene.jerk_per_acceleration * A : between(0.1, 12);
            auto draw_rates = [&](double &v, double &a) {
                v = between(-V, V);
                a = between(-1, 1) * std::min(A, std::sqrt(2 * J * (V - std::abs(v))));
            };
            p.position[j] = between(panda_lower[j], panda_upper[j]);
            p.target_position[j] = between(panda_lower[j], panda_upper[j]);
            if (scene.moving_start)
                draw_rates(p.velocity[j], p.acceleration[j]);
            if (scene.moving_target)
                draw_rates(p.target_velocity[j], p.target_acceleration[j]);
        }
    }
    return problems;
}

OnlinePlanner our_planner(const Scene &scene, const OnlineProblem &first) {
    manip_online_trajectory_options options;
    must(manip_online_trajectory_options_init(&options, sizeof options));
    options.velocity_limits = first.velocity_limits.data();
    options.acceleration_limits = first.acceleration_limits.data();
    options.jerk_limits = first.jerk_limits.data();
    options.lower = scene.position_limits ? panda_lower.data() : nullptr;
    options.upper = scene.position_limits ? panda_upper.data() : nullptr;
    manip_online_trajectory *made = nullptr;
    must(manip_online_trajectory_create(online_joints, &options, &made, nullptr));
    std::shared_ptr<manip_online_trajectory> self(made, manip_online_trajectory_free);
    auto plan = [self, new_limits = scene.jerk_per_acceleration == 0](const OnlineProblem &p) {
        if (new_limits)
            must(manip_online_trajectory_set_limits(self.get(), p.velocity_limits.data(),
                                                    p.acceleration_limits.data(),
                                                    p.jerk_limits.data(), nullptr, nullptr));
        must(manip_online_trajectory_plan(self.get(), p.position.data(), p.velocity.data(),
                                          p.acceleration.data(), p.target_position.data(),
                                          p.target_velocity.data(), p.target_acceleration.data()));
        double duration = 0;
        must(manip_online_trajectory_duration(self.get(), &duration));
        return duration;
    };
    auto sample = [self](double time) {
        JointNumbers position, velocity, acceleration;
        must(manip_online_trajectory_sample(self.get(), time, position.data(), velocity.data(),
                                            acceleration.data()));
        return position[0];
    };
    return {plan, sample};
}

Contender planning(const char *library, const char *route, const OnlinePlanner &planner,
                   const std::vector<OnlineProblem> &problems) {
    auto durations = std::make_shared<Numbers>(problems_per_call);
    Contender result = contender(
        library, route,
        [&planner, &problems, durations](int sample) {
            for (int i = 0; i < problems_per_call; i++)
                (*durations)[i] = planner.plan(problems[sample * problems_per_call + i]);
        },
        [durations](int) { return *durations; });
    result.states_per_call = problems_per_call;
    return result;
}

// A problem's time is the least of several passes over all, which leaves out the interrupts.
void print_worst_case(const char *library, const OnlinePlanner &planner,
                      const std::vector<OnlineProblem> &problems) {
    Numbers times(problems.size(), INFINITY);
    for (int pass = 0; pass < 7; pass++) {
        for (size_t i = 0; i < problems.size(); i++) {
            double start = now_in_nanoseconds();
            planner.plan(problems[i]);
            times[i] = std::min(times[i], now_in_nanoseconds() - start);
        }
    }
    std::printf("    %s: 99 %% under %.0f ns, the slowest of %zu problems %.0f\n", library,
                quantile(times, 0.99), times.size(), quantile(times, 1));
}

// The joints that have time to spare move differently, so only the ends can be compared.
Contender sampling(const char *library, const char *route, const OnlinePlanner &planner,
                   const OnlineProblem &problem) {
    double duration = planner.plan(problem);
    return contender(
        library, route,
        [&planner, duration](int sample) { planner.sample(duration * sample / sample_count); },
        [&planner, duration](int) {
            return Numbers{planner.sample(0), planner.sample(duration)};
        });
}

} // namespace

BENCHMARK(online_trajectory) {
    const Scene scenes[] = {{"online_rest_to_rest", false, false, 500, false},
                            {"online_to_rest", true, false, 500, false},
                            {"online_to_rest_low_jerk", true, false, 5, false},
                            {"online_to_moving", true, true, 500, false},
                            {"online_to_moving_random_limits", true, true, 0, false},
                            {"online_to_rest_bounded", true, false, 500, true},
                            {"online_to_moving_bounded", true, true, 500, true}};
    const OnlinePlanner ruckig = ruckig_planner();
    for (const Scene &scene : scenes) {
        if (!bench.wants("seven_joints", scene.operation))
            continue;
        const std::vector<OnlineProblem> problems = draw_problems(scene);
        const OnlinePlanner ours = our_planner(scene, problems[0]);
        Contenders all = {planning("libmanip", "manip_online_trajectory_plan", ours, problems)};
        if (!scene.position_limits)
            all.push_back(planning("ruckig", "Ruckig::calculate", ruckig, problems));
        bench.compare("seven_joints", scene.operation, {all}, 1e-6);
        print_worst_case("libmanip", ours, problems);
        if (!scene.position_limits)
            print_worst_case("ruckig", ruckig, problems);
    }
    if (!bench.wants("seven_joints", "online_sample"))
        return;
    const OnlineProblem problem = draw_problems(scenes[1])[0];
    const OnlinePlanner ours = our_planner(scenes[1], problem);
    bench.compare("seven_joints", "online_sample",
                  {{sampling("libmanip", "manip_online_trajectory_sample", ours, problem),
                    sampling("ruckig", "Trajectory::at_time", ruckig, problem)}});
}
