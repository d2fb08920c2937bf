"""Wheel sets and the base filter from Python."""

import manip
import numpy as np
import pytest
from rig import close


def test_a_differential_drive_on_a_quarter_circle():
    wheels = manip.WheelSet([[0, 0.25, 0, 0.1], [0, -0.25, 0, 0.1]])
    twist = wheels.twist([7.5, 12.5])
    close(twist, [1, 0, 1])
    close(wheels.speeds(twist), [7.5, 12.5])
    q, v = manip.BaseFilter().step(twist, np.pi / 2)
    close(q, [1, 1, np.pi / 2])
    close(v, [0, 1, 1])


def test_mecanum_and_steered_wheels():
    places = [[x, y, 0, 0.1] for x in (0.3, -0.3) for y in (0.2, -0.2)]
    rollers = np.pi / 4 * np.array([-1, 1, 1, -1])
    mecanum = manip.WheelSet(places, kinds=[manip.WHEEL_OMNI] * 4, roller_angles=rollers)
    close(mecanum.speeds([0, 1, 0]), [-10, 10, 10, -10])
    swerve = manip.WheelSet(places)
    close(swerve.twist([10] * 4, steering=[np.pi / 2] * 4), [0, 1, 0])
    swerve.speeds([0, 1, 0])
    assert swerve.status == manip.UNREACHED


def test_a_late_fix_is_a_weighted_mean_carried_forward():
    base = manip.BaseFilter(noise_per_meter=0, noise_per_second=0)
    base.reset([1, 2, 0], np.diag([0.04, 0.04, 0]))
    base.step([0.5, 0, 0], 2)
    spread = np.diag([0.01, 0.01, np.inf])
    outcome = base.add_fix([1.75, 2, np.nan], spread, age=1, measured=manip.MEASURED_POSITION)
    assert outcome == manip.FIX_TAKEN
    pose, covariance = base.estimate()
    close(pose, [2.2, 2, 0])
    close(covariance, np.diag([0.008, 0.008, 0]))
    close(base.step([0, 0, 0], 0)[0], [2, 2, 0])
    assert base.describe().fix_age == 1
    assert base.add_fix([9, 9, 0], 0.01 * np.eye(3)) == manip.FIX_OUTLIER
    assert base.add_fix(pose, np.eye(3), age=3) == manip.FIX_TOO_OLD
    base.reset([5, 6, 0], age=1)
    close(base.estimate()[0], [5.5, 6, 0])


def test_errors_name_the_cause():
    with pytest.raises(manip.Error, match="radius of wheel 1"):
        manip.WheelSet([[0, 1, 0, 0.1], [0, -1, 0, 0]])
    with pytest.raises(manip.Error, match="without turning a wheel"):
        manip.WheelSet([[0, 1, 0, 0.1], [0, 1, 0, 0.1]])
    with pytest.raises(ValueError, match="roller_angles"):
        manip.WheelSet([[0, 1, 0, 0.1], [0, -1, 0, 0.1]], roller_angles=[0, 0, 0])
    with pytest.raises(manip.Error, match=r"correction_speed\[1\]"):
        manip.BaseFilter(correction_speed=[1, 0])
