"""Control allocation from Python."""

import manip
import numpy as np
import pytest
from rig import close


def test_two_tendons_on_a_pulley():
    allocation = manip.Allocation(1, 2)
    allocation.set_matrix([[0.02, -0.02]])
    allocation.set_limits(lower=0, upper=[200, np.inf])
    forces, achieved = allocation.solve([0.4], preferred=30)
    close(forces, [40, 20])
    close(achieved, [0.4])
    assert allocation.status == manip.OK
    forces, achieved = allocation.solve([5])
    close(forces, [200, 0])
    close(achieved, [4])
    assert allocation.status == manip.LIMITED | manip.UNREACHED


def test_without_limits_it_is_weighted_least_squares():
    random = np.random.default_rng(1)
    matrix = random.normal(size=(4, 2)) @ random.normal(size=(2, 6))
    rows, columns = random.uniform(0.5, 2, 4), random.uniform(0.5, 2, 6)
    wrench = random.normal(size=4)
    allocation = manip.Allocation(4, 6, weights=columns**2, row_weights=rows**2)
    allocation.set_matrix(matrix)
    scaled = np.linalg.pinv(rows[:, None] * matrix / columns, 1e-10) @ (rows * wrench)
    close(allocation.solve(wrench)[0], scaled / columns)
    assert allocation.status == manip.UNREACHED


def test_errors_name_the_cause():
    with pytest.raises(manip.Error, match=r"weights\[1\]"):
        manip.Allocation(1, 2, weights=[1, 0])
    with pytest.raises(manip.Error, match=r"row_weights\[0\]"):
        manip.Allocation(1, 2, row_weights=1e-9)
    with pytest.raises(manip.Error, match="actuators"):
        manip.Allocation(1, 0)
    allocation = manip.Allocation(1, 2)
    with pytest.raises(manip.Error) as unset:
        allocation.solve([1])
    assert unset.value.status == manip.ERROR_STATE_NOT_SET
    with pytest.raises(manip.Error) as crossed:
        allocation.set_limits([0, 2], 1)
    assert crossed.value.status == manip.ERROR_ARGUMENT
    with pytest.raises(ValueError, match="B"):
        allocation.set_matrix([[1], [2]])
