// libmanip's side of the benchmark.
#pragma once

#include "whole-body/cases.hpp"

class OurPlayer : public Player {
  public:
    // Keeps references to `c` and `lap`.
    OurPlayer(const Case &c, const Lap &lap, Priorities priorities);

    void step(size_t tick) override;
    Numbers acceleration() override;
    int active_rows() override;
    [[nodiscard]] bool is_limited() const {
        return (status & MANIP_LIMITED) != 0;
    }

    // The next step is a first one, without a warm start.
    void reset();

  private:
    const Case &c;
    const Lap &lap;
    std::shared_ptr<manip_state> state;
    std::shared_ptr<manip_controller> controller;
    int32_t frame_task = -1, com_task = -1, joint_task = -1;
    Numbers torques;
    manip_status status = MANIP_OK; // of the last step

    void add_feet(Priorities priorities);
    void add_tasks(Priorities priorities);
};

// A lap in closed loop, once the motion has settled. The robot moves as libmanip plans.
Lap record_lap(const Case &c, const Sway &sway);
