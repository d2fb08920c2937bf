// Problems for online trajectories, and Ruckig's side of them.
#pragma once

#include <array>
#include <functional>

constexpr int online_joints = 7;
using JointNumbers = std::array<double, online_joints>;

struct OnlineProblem {
    JointNumbers velocity_limits, acceleration_limits, jerk_limits;
    JointNumbers position, velocity, acceleration;
    JointNumbers target_position, target_velocity, target_acceleration;
};

struct OnlinePlanner {
    std::function<double(const OnlineProblem &)> plan; // gives the duration, or NaN on failure
    std::function<double(double time)> sample;         // samples all, and gives one position
};

OnlinePlanner ruckig_planner();
