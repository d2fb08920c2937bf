#include "peers/ruckig.hpp"

#include <ruckig/ruckig.hpp>

#include <cmath>
#include <memory>

OnlinePlanner ruckig_planner() {
    struct Memory {
        ruckig::Ruckig<online_joints> generator;
        ruckig::InputParameter<online_joints> input;
        ruckig::Trajectory<online_joints> trajectory;
        JointNumbers position, velocity, acceleration;
    };
    auto self = std::make_shared<Memory>();
    auto plan = [self](const OnlineProblem &problem) -> double {
        auto &input = self->input;
        input.max_velocity = problem.velocity_limits;
        input.max_acceleration = problem.acceleration_limits;
        input.max_jerk = problem.jerk_limits;
        input.current_position = problem.position;
        input.current_velocity = problem.velocity;
        input.current_acceleration = problem.acceleration;
        input.target_position = problem.target_position;
        input.target_velocity = problem.target_velocity;
        input.target_acceleration = problem.target_acceleration;
        bool failed = self->generator.calculate(input, self->trajectory) < 0;
        return failed ? NAN : self->trajectory.get_duration();
    };
    auto sample = [self](double time) {
        self->trajectory.at_time(time, self->position, self->velocity, self->acceleration);
        return self->position[0];
    };
    return {plan, sample};
}
