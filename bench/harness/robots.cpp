#include "harness/bench.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <random>
#include <regex>

namespace {

struct File {
    const char *path, *frame;
};

struct Choice {
    Base base;
    File preferred;  // in $MANIP_OUTSIDE_DATA/robots
    File substitute; // in example-robot-data
};

const File panda{"panda.urdf", "panda_hand_tcp"};
const File example_panda{"panda_description/urdf/panda.urdf", "panda_hand_tcp"};
const File pr2{"pr2.urdf", "r_gripper_tool_frame"};
const File example_pr2{"pr2_description/urdf/pr2.urdf", "r_gripper_tool_frame"};

const std::map<Role, Choice> choices = {
    {Role::arm,
     {Base::fixed,
      {"iiwa14.urdf", "iiwa_link_ee"},
      {"xarm_description/urdf/xarm7.urdf", "link_eef"}}},
    {Role::six_joint_arm,
     {Base::fixed, {"ur5.urdf", "tool0"}, {"ur_description/urdf/ur5_robot.urdf", "tool0"}}},
    {Role::quadruped,
     {Base::floating,
      {"anymal_c.urdf", "LF_FOOT"},
      {"anymal_c_simple_description/urdf/anymal.urdf", "LF_FOOT"}}},
    {Role::humanoid,
     {Base::floating,
      {"atlas.urdf", "r_hand"},
      {"talos_data/robots/talos_reduced.urdf", "arm_right_7_link"}}},
    {Role::panda, {Base::fixed, panda, example_panda}},
    {Role::mobile_panda, {Base::planar, panda, example_panda}},
    {Role::pr2, {Base::fixed, pr2, example_pr2}},
    {Role::mobile_pr2, {Base::planar, pr2, example_pr2}},
    {Role::humanoid_with_hands,
     {Base::floating,
      {"h1_2.urdf", "right_wrist_yaw_link"},
      {"talos_data/robots/talos_full_v2.urdf", "arm_right_7_link"}}},
};

Robot find_robot(const Choice &choice) {
    const char *outside = std::getenv("MANIP_OUTSIDE_DATA");
    const bool has_outside = outside != nullptr && *outside != '\0';
    const File &file = has_outside ? choice.preferred : choice.substitute;
    Robot robot;
    robot.path = (has_outside ? std::string(outside) + "/robots/" : EXAMPLE_ROBOTS) + file.path;
    robot.name = std::filesystem::path(file.path).stem();
    robot.frame = file.frame;
    robot.base = choice.base;
    return robot;
}

double between(std::mt19937_64 &random, double low, double high) {
    return low + (high - low) * static_cast<double>(random() >> 11) * 0x1p-53;
}

Samples uniform_samples(std::mt19937_64 &random, int size) {
    Samples samples(size);
    for (double &x : samples.numbers)
        x = between(random, -1, 1);
    return samples;
}

void draw_configuration(const Subject &s, std::mt19937_64 &random, double *q) {
    Numbers lower(s.nv), upper(s.nv);
    must(manip_model_limits(s.model.get(), lower.data(), upper.data(), nullptr, nullptr));
    for (int i = 0; i < s.nv; i++)
        q[i + s.nq - s.nv] = between(random, std::max(lower[i], -M_PI), std::min(upper[i], M_PI));
    if (s.base != Base::floating)
        return;
    double norm = std::hypot(std::hypot(q[3], q[4]), std::hypot(q[5], q[6]));
    std::for_each(q + 3, q + 7, [norm](double &x) { x /= norm; });
}

// At a singularity libmanip damps and the peers do not, so their results could not be compared.
bool singular(const Subject &s, manip_state *state, const double *q) {
    double inertia[36];
    must(manip_state_set(state, q, nullptr));
    return manip_opspace_dynamics(state, &s.tool, 1, MANIP_IN_WORLD, inertia, nullptr, nullptr,
                                  nullptr) > 0;
}

void draw_samples(Subject &s) {
    std::mt19937_64 random(1);
    s.q = Samples(s.nq);
    s.v = uniform_samples(random, s.nv);
    s.a = uniform_samples(random, s.nv);
    s.tau = uniform_samples(random, s.nv);
    s.task_acceleration = uniform_samples(random, 6);
    auto state = s.make_state();
    for (int i = 0, tries = 0; i < sample_count; i += !singular(s, state.get(), s.q[i])) {
        if (++tries > 100 * sample_count)
            throw std::runtime_error(s.name + " is singular nearly everywhere");
        draw_configuration(s, random, s.q[i]);
    }
}

} // namespace

std::shared_ptr<manip_state> Subject::make_state() const {
    manip_state *state = nullptr;
    must(manip_state_create(model.get(), nullptr, &state, nullptr));
    return {state, manip_state_free};
}

Subject load_subject(Robot robot) {
    manip_model_options options;
    must(manip_model_options_init(&options, sizeof options));
    options.base = robot.base == Base::floating ? MANIP_BASE_FLOATING
                   : robot.base == Base::planar ? MANIP_BASE_PLANAR
                                                : MANIP_BASE_FIXED;
    manip_model *model = nullptr;
    manip_error error;
    if (manip_model_load(robot.path.c_str(), &options, &model, &error) < 0)
        throw std::runtime_error(error.message);
    return make_subject(std::move(robot), model);
}

Subject make_subject(Robot robot, manip_model *model) {
    Subject s{std::move(robot), {model, manip_model_free}};
    s.tool = manip_model_find_frame(model, s.frame.c_str());
    must(s.tool);
    s.nq = manip_model_nq(model);
    s.nv = manip_model_nv(model);
    for (int i = 0; i < s.nv; i++)
        s.coordinates.emplace_back(manip_model_coordinate_name(model, i));
    draw_samples(s);
    return s;
}

const Subject &subject(Role role) {
    static std::map<Role, Subject> loaded;
    if (loaded.count(role) == 0)
        loaded.emplace(role, load_subject(find_robot(choices.at(role))));
    return loaded.at(role);
}

const Subject &mobile_panda_without_mimic() {
    static const Subject loaded = [] {
        Robot robot = find_robot(choices.at(Role::mobile_panda));
        std::string urdf;
        std::getline(std::ifstream(robot.path), urdf, '\0');
        urdf = std::regex_replace(urdf, std::regex("<mimic [^>]*/>"), "");
        urdf = std::regex_replace(urdf, std::regex("(finger_joint2. type=.)prismatic"), "$1fixed");
        robot.path = "build/panda_without_mimic.urdf";
        std::ofstream(robot.path) << urdf;
        return load_subject(robot);
    }();
    return loaded;
}
