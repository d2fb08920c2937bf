// What libmanip and TSID are both given. It includes nothing of either, as TSID's side is slow to
// compile. All numbers follow libmanip's conventions.
#pragma once

#include "harness/contender.hpp"

#include <array>
#include <memory>

constexpr double period = 0.001, friction = 0.5;
constexpr double task_stiffness = 900, task_damping = 60;
constexpr double posture_stiffness = 50, posture_damping = 15;

// With feet, the tasks are the centre of mass and the orientation of the robot's `frame`. Without,
// the task is that frame's pose.
struct Problem {
    Robot robot;
    Numbers posture; // nq
    std::vector<std::string> feet;
    std::array<double, 2> half_size; // of a sole; zero for a point
};

// The frame's target. The centre of mass, where it has a task, takes the linear parts.
struct Target {
    std::array<double, 16> pose;
    std::array<double, 6> twist, acceleration;
};

struct Tick {
    Numbers q, v;
    Target target;
};

// Consecutive ticks of a periodic motion.
using Lap = std::vector<Tick>;

// TSID has weights where libmanip has priorities, so each is used in its usual way for the timing.
// `strict` poses one problem to both: the tasks exactly, then least squares on the joints' posture.
enum class Priorities { usual, strict };

// One library's controller, which replays a lap.
class Player {
  public:
    virtual ~Player() = default;

    // From the state and the target to the torques. Throws if there is no solution.
    virtual void step(size_t tick) = 0;

    // Of the last step.
    virtual Numbers acceleration() = 0;
    virtual int active_rows() = 0;
};
