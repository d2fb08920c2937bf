"""A UR5 that takes positions, under a tracked hand and under one that holds it."""

import manip
import numpy as np
import pytest
from operator_hand import Hand
from plants import UR5, PositionArm
from teleoperation import GOALS, PERIODS, data_sheet_controller, figures, follow

LAWS = [manip.LAW_ACCELERATION, manip.LAW_RATE]
GRIP, SPEED, BIAS, NOISE = 2000, 0.1, 0.5, 0.05


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("period", PERIODS)
def test_teleoperation(period, law):
    robot = PositionArm(UR5, period)
    found = figures(robot, follow(robot, Hand(seed=2), law))
    print(f"\nteleoperation, {1 / period:.0f} Hz, law {law}:", *np.round(found, 3), end=" ")
    assert np.all(np.array(found) <= list(GOALS.values()))


@pytest.mark.parametrize("direction", [(0.6, 0.8, 0), (-0.6, -0.48, -0.64)])
@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("period", PERIODS)
def test_hand_guiding(period, law, direction):
    """The hand moves from 0.2 to 2 s, stands until 3 s, and lets go."""
    robot = PositionArm(UR5, period)
    controller, state = data_sheet_controller(robot, law)
    task = controller.add_task(frame=UR5.tool, impedance=1, stiffness=0)
    random = np.random.default_rng(1)
    hand, times = robot.pose[:3, 3].copy(), np.arange(0, 8, period)
    forces, places = [], []
    for t in times:
        speed = np.interp(t, [0.2, 0.4, 2, 2.2], [0, SPEED, SPEED, 0])
        hand += period * speed * np.array(direction)
        force = GRIP * (hand - robot.pose[:3, 3]) * (t < 3)
        reading = force + BIAS + random.normal(0, NOISE, 3)
        controller.set_wrench(task, np.zeros(6), [*reading, 0, 0, 0])
        state.set(robot.q, robot.v)
        robot.step(controller.step(state))
        forces.append(np.linalg.norm(force))
        places.append(robot.pose[:3, 3])
    ripple = np.ptp(np.array(forces)[(times > 0.8) & (times < 2)])
    drift = 1000 * np.linalg.norm(np.ptp(np.array(places)[times > 3.5], axis=0))
    print(f"\nguiding, {1 / period:.0f} Hz, law {law}: {max(forces):.1f} N,", end=" ")
    print(f"ripple {ripple:.2f} N, drift {drift:.3f} mm", end=" ")
    assert max(forces) < 10
    assert ripple < 1
    assert drift < 0.1
    assert robot.worst_rates().max() <= 1
