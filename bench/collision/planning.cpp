// The MotionBenchMaker problems of $MANIP_OUTSIDE_DATA/planning. Each is solved once, and so with
// cold branches. Its time includes the check of its ends.
#include "collision/scene.hpp"

#include <boost/property_tree/json_parser.hpp>

#include <cstdio>
#include <numeric>

namespace {

using Json = boost::property_tree::ptree;

struct Problem {
    Numbers start, goal;
    std::vector<Obstacle> obstacles;
};

Numbers numbers_of(const Json &parent, const char *name) {
    Numbers numbers;
    for (const auto &entry : parent.get_child(name))
        numbers.push_back(entry.second.get_value<double>());
    return numbers;
}

Obstacle read_obstacle(const Json &json) {
    Obstacle obstacle{{}, {}, json.get<std::string>("type") == "cylinder"};
    const Numbers size = obstacle.is_cylinder
                             ? Numbers{json.get<double>("radius"), json.get<double>("length"), 0}
                             : numbers_of(json, "size");
    std::copy_n(size.begin(), 3, obstacle.size.begin());
    must(manip_pose_from_quaternion(numbers_of(json, "position").data(),
                                    numbers_of(json, "quaternion_xyzw").data(),
                                    obstacle.pose.data()));
    return obstacle;
}

std::vector<Problem> read_problems(const std::string &path) {
    Json file;
    std::vector<Problem> problems;
    boost::property_tree::read_json(path, file);
    for (const auto &[unused, json] : file.get_child("problems")) {
        problems.push_back({numbers_of(json, "start"), numbers_of(json, "goal"), {}});
        for (const auto &obstacle : json.get_child("obstacles"))
            problems.back().obstacles.push_back(read_obstacle(obstacle.second));
    }
    return problems;
}

// Of the problems whose ends are free.
Numbers time_plans(const Scene &s, const std::vector<Problem> &problems, bool shortens) {
    manip_planner_options options;
    manip_planner *planner = nullptr;
    must(manip_planner_options_init(&options, sizeof options));
    options.shortcuts *= shortens;
    must(manip_planner_create(s.scene.get(), &options, &planner, nullptr));
    Numbers times, waypoints(options.waypoints * s.nq);
    for (const Problem &problem : problems) {
        for (const Obstacle &obstacle : problem.obstacles)
            s.add(obstacle);
        int32_t count = 0;
        const double start = now_in_nanoseconds();
        const manip_status status = manip_planner_solve(
            planner, problem.start.data(), problem.goal.data(), waypoints.data(), &count, nullptr);
        if (status != MANIP_ERROR_INFEASIBLE) {
            times.push_back(now_in_nanoseconds() - start);
            must(status);
        }
        for (size_t i = 0; i < problem.obstacles.size(); i++)
            must(manip_scene_remove(s.scene.get(), static_cast<int32_t>(i), nullptr));
    }
    manip_planner_free(planner);
    return times;
}

void report(Bench &bench, const std::string &robot, const char *operation, const Numbers &times) {
    char remark[128];
    const double mean =
        std::accumulate(times.begin(), times.end(), 0.0) / static_cast<double>(times.size());
    std::snprintf(remark, sizeof remark,
                  " %zu problems: mean %.0f us, 95 %% under %.0f, worst %.0f", times.size(),
                  mean / 1e3, quantile(times, 0.95) / 1e3, quantile(times, 1) / 1e3);
    bench.record({robot, operation, "libmanip", quantile(times, 0.5)}, remark);
}

} // namespace

BENCHMARK(planning) {
    const struct {
        const char *operation, *ending;
        bool shortens;
    } jobs[] = {{"plan", ".urdf", false},
                {"plan_and_shorten", ".urdf", true},
                {"plan_on_spheres", "_spherized.urdf", false}};
    const char *outside = std::getenv("MANIP_OUTSIDE_DATA");
    if (outside == nullptr || *outside == '\0') {
        std::puts("The planning problems are left out without MANIP_OUTSIDE_DATA.");
        return;
    }
    for (const std::string robot : {"panda", "ur5", "fetch"}) {
        const std::string folder = outside + ("/planning/" + robot + "/");
        for (const auto &job : jobs) {
            if (!bench.wants(robot, job.operation))
                continue;
            const Scene s({folder + robot + job.ending, folder + robot + ".srdf", {}});
            report(bench, robot, job.operation,
                   time_plans(s, read_problems(folder + "problems.json"), job.shortens));
        }
    }
}
