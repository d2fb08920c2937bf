#include "whole-body/cases.hpp"

#include <cmath>
#include <fstream>
#include <regex>

namespace {

// The joints whose names hold the pattern.
struct Angle {
    const char *pattern;
    double value;
};

Case standing(const char *name, const std::string &path, const char *frame, Base base,
              std::initializer_list<Angle> angles) {
    Robot robot;
    robot.name = name;
    robot.path = path;
    robot.frame = frame;
    robot.base = base;
    Case c{};
    c.subject = load_subject(robot);
    const Subject &s = c.subject;
    c.problem.robot = s;
    c.problem.posture.resize(s.nq);
    must(manip_configuration_neutral(s.model.get(), c.problem.posture.data()));
    for (const Angle &angle : angles)
        for (int i = 0; i < s.nv; i++)
            if (std::regex_search(s.coordinates[i], std::regex(angle.pattern)))
                c.problem.posture[i + s.nq - s.nv] = angle.value;
    return c;
}

// TSID takes no mimic joint.
std::string panda_with_fixed_fingers() {
    const std::string path = SCRATCH "panda.urdf";
    std::string urdf;
    std::getline(std::ifstream(EXAMPLE_ROBOTS "panda_description/urdf/panda.urdf"), urdf, '\0');
    std::ofstream(path) << std::regex_replace(std::regex_replace(urdf, std::regex("<mimic.*"), ""),
                                              std::regex("prismatic"), "fixed");
    return path;
}

} // namespace

Case panda_case() {
    Case c = standing("panda", panda_with_fixed_fingers(), "panda_hand_tcp", Base::fixed,
                      {{"joint2", -0.4}, {"joint4", -2.2}, {"joint6", 1.8}, {"joint7", 0.8}});
    c.gentle = {1, {0.01, 0.01, 0.01, 0.02}};
    c.violent = {2, {0.1, 0.1, 0.1, 0.4}};
    return c;
}

Case anymal_case() {
    Case c = standing("anymal", EXAMPLE_ROBOTS "anymal_c_simple_description/urdf/anymal.urdf",
                      "base", Base::floating,
                      {{"L._HAA", -0.1},
                       {"R._HAA", 0.1},
                       {"F_HFE", 0.7},
                       {"H_HFE", -0.7},
                       {"F_KFE", -1},
                       {"H_KFE", 1}});
    c.problem.feet = {"LF_FOOT", "RF_FOOT", "LH_FOOT", "RH_FOOT"};
    c.gentle = {1, {0.003, 0.003, 0.005, 0.01}};
    c.violent = {2, {0.012, 0.012, 0.005, 0.05}};
    return c;
}

Case talos_case() {
    Case c = standing("talos", EXAMPLE_ROBOTS "talos_data/robots/talos_reduced.urdf",
                      "torso_2_link", Base::floating,
                      {{"leg.*_3", -0.4},
                       {"leg.*_4", 0.85},
                       {"leg.*_5", -0.45},
                       {"arm_left_[12]", 0.25},
                       {"arm_right_[12]", -0.25},
                       {"arm.*_4", -0.5},
                       {"gripper", -0.5},
                       {"head_1|torso_2", 0.1}});
    c.problem.feet = {"left_sole_link", "right_sole_link"};
    c.problem.half_size = {0.1, 0.06};
    c.gentle = {1, {0.002, 0.002, 0.005, 0.01}};
    c.violent = {2, {0.002, 0.008, 0.005, 0.02}}; // mostly sideways, or it falls over
    return c;
}

Target target_at(const std::array<double, 16> &start, const Sway &sway, int tick) {
    const double rate = 2 * M_PI * sway.cycles_per_lap / (ticks_per_lap * period);
    Target target{start, {}, {}};
    std::array<double, 4> offsets{};
    for (int i = 0; i < 4; i++) {
        const int axis = i < 3 ? i : 5;
        const double phase = rate * period * tick + 1.3 * i;
        offsets[i] = sway.amplitudes[i] * std::sin(phase);
        target.twist[axis] = rate * sway.amplitudes[i] * std::cos(phase);
        target.acceleration[axis] = -rate * rate * offsets[i];
    }
    const double cosine = std::cos(offsets[3]), sine = std::sin(offsets[3]);
    for (int i = 0; i < 3; i++) {
        target.pose[i] = cosine * start[i] - sine * start[4 + i];
        target.pose[4 + i] = sine * start[i] + cosine * start[4 + i];
        target.pose[4 * i + 3] += offsets[i];
    }
    return target;
}
