"""Online trajectories from Python."""

import manip
import numpy as np
import pytest
from rig import close


def test_a_move_a_velocity_and_a_stop():
    move = manip.OnlineTrajectory(2, velocity_limits=1, acceleration_limits=[2, 2], jerk_limits=8)
    move.plan([0, 0], target_position=[3, -1.5])
    close(move.duration(), 3 / 1 + 1 / 2 + 2 / 8)
    close(move.sample(move.duration() / 2), [[1.5, -0.75], [1, -0.5], [0, 0]])
    move.plan(*move.sample(1.5))
    close(move.duration(), 1 / 2 + 2 / 8)
    move.plan([0, 0], target_velocity=[0.5, 0])
    close(move.sample(10)[1], [0.5, 0])


def test_limits_and_flags():
    move = manip.OnlineTrajectory(1, straight=True)
    move.set_limits(velocity_limits=np.inf, upper=[2])
    assert move.plan([0], target_position=[5]) is None
    assert move.status == manip.UNREACHED
    close(move.duration(), 2)
    with pytest.raises(manip.Error, match=r"jerk_limits\[1\]"):
        manip.OnlineTrajectory(2, jerk_limits=[1, 0])
    with pytest.raises(ValueError, match="position"):
        move.plan([0, 0])
