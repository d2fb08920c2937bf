"""From its data sheet alone, the controller drives an arm with the faults of a real one."""

from dataclasses import replace

import numpy as np
import pytest
from torque_runs import ARMS, DECLARED, RUNS, TORQUE_RATE, Loop, circle, figures, jump, try_run

KNOWLEDGE = {
    "data sheet": {},
    "no rotors": {"rotors": 0},
    "twice the delay": {"faults": replace(DECLARED, delay=4, base_delay=40)},
}


def assert_within_limits(found):
    assert found.torque_rate <= TORQUE_RATE
    assert found.noise < 0.15
    assert found.speed <= 1
    assert found.beyond <= 2


@pytest.mark.parametrize("knowledge", KNOWLEDGE)
@pytest.mark.parametrize(("base", "motion"), RUNS)
@pytest.mark.parametrize("arm", ARMS)
def test_run(arm, base, motion, knowledge):
    _, found = try_run(arm, base, motion, **KNOWLEDGE[knowledge])
    print(f"\n{arm}, {base}, {motion}, {knowledge}: {found}", end=" ")
    assert_within_limits(found)
    if motion != "out of reach":
        assert found.error <= 0.3
    if motion != "circle":
        assert found.base_travel < 2
        assert found.joint_speed < 0.05


@pytest.mark.parametrize("arm", ARMS)
def test_without_velocities(arm):
    loop = Loop(ARMS[arm], mobile=True)
    loop.has_velocities = False
    loop.controller.add_frame_task(ARMS[arm].tool)
    found = figures(loop, loop.run(6, circle(1, 12))[500:])
    assert_within_limits(found)
    assert found.error <= 0.3


def test_an_impedance_yields_to_a_push_and_comes_back():
    """The payload that the controller lacks sags the spring too, so the push counts from there."""
    loop = Loop(ARMS["panda"])
    loop.controller.add_task(frame=ARMS["panda"].tool, impedance=1, stiffness=[500] * 3 + [30] * 3)
    loop.run(2)
    start, heights = loop.pose[2, 3], []
    for force in (30, 0):
        for _ in range(2000):
            loop.plant.push = force * loop.state.frame_jacobian(ARMS["panda"].tool)[2]
            loop.tick()
        heights.append(loop.pose[2, 3] - start)
    assert np.allclose(heights, [30 / 500, 0], atol=0.01)  # friction holds about 5 N


@pytest.mark.parametrize("arm", ARMS)
def test_an_impedance_without_rotors_comes_to_rest(arm):
    loop = Loop(ARMS[arm], rotors=0)
    loop.controller.add_task(frame=ARMS[arm].tool, impedance=1, stiffness=[1000] * 3 + [20] * 3)
    found = figures(loop, loop.run(5, jump([0, 0.1, 0])))
    assert_within_limits(found)
    assert found.joint_speed < 0.01
