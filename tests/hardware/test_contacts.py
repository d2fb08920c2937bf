"""Legged robots and a grasp in MuJoCo, with links 10 % too heavy, joint friction and delay."""

import manip
import numpy as np
import pytest
from contact_plants import ANYMAL, PERIOD, TALOS
from contact_runs import Walker, box_slip, carry, crawl, reach_on_one_foot, shift

MAX_SLIP = 0.01
DIRECTIONS = ([1, 0, 0], [0, 1, 0], [-0.6, 0.8, 0])


def check_upright(loop):
    assert loop.world.slips.max() < MAX_SLIP
    assert loop.tilt < 0.1
    for sample in loop.log:
        normal, tangential = sample.wrenches[:, 2], np.hypot(*sample.wrenches[:, :2].T)
        assert (tangential <= loop.world.friction * normal + 1e-9).all()


def errors(loop):
    target = loop.targets[loop.center][:3, 3]
    return np.array([np.linalg.norm(sample.center - target) for sample in loop.log])


def test_anymal_stands_on_slippery_ground():
    loop = Walker(ANYMAL, 0.2)
    loop.wait(10)
    check_upright(loop)
    assert errors(loop).max() < 0.005


@pytest.mark.parametrize("way", [0.15, -0.15])
def test_anymal_shifts_by_15_cm_in_400_ms(way):
    loop = shift(0.6, [way, 0, 0], 0.4)
    check_upright(loop)
    assert errors(loop)[900] < 0.015
    assert errors(loop)[-1] < 0.002


@pytest.mark.parametrize("direction", DIRECTIONS[1:])
def test_the_balance_limit_slows_a_shift_that_would_tip_it(direction):
    """Its feet are 25 cm to the side, too near to brake at 5.4 m/s²."""
    loop = shift(0.6, 0.15 * np.array(direction), 0.4, margin=0.02)
    check_upright(loop)
    assert errors(loop)[1100:].max() < 0.005


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_anymal_arrives_late_when_asked_for_too_much(direction):
    """To cover 10 cm from rest to rest at 0.3 g takes at least 0.37 s."""
    loop = shift(0.3, 0.1 * np.array(direction), 0.2)
    check_upright(loop)
    assert loop.log[550].status & manip.LIMITED
    assert errors(loop)[700] > 0.02
    assert errors(loop)[1500:].max() < 0.002


@pytest.mark.parametrize("options", [{}, {"observer_bandwidth": 100}])
def test_anymal_crawls(options):
    loop = crawl(2, **options)
    check_upright(loop)
    assert loop.log[-1].center[0] - loop.log[0].center[0] > 0.25
    for foot in range(4):
        in_the_air = sum(not sample.forces[foot].any() for sample in loop.log)
        assert in_the_air * PERIOD > 0.8


@pytest.mark.parametrize("options", [{}, {"observer_bandwidth": 100}])
def test_talos_reaches_on_one_foot(options):
    loop, error = reach_on_one_foot(**options)
    check_upright(loop)
    assert error < 0.005
    assert not any(sample.forces[1].any() for sample in loop.log[-4000:])


@pytest.mark.parametrize("margin", [0.02, -1])
@pytest.mark.parametrize("way", [[0.3, 0, 0], [0, 0.4, 0]])
def test_talos_answers_a_target_beyond_its_feet(way, margin):
    """A step that failed would raise. Without the balance limit it falls, and still answers."""
    loop = Walker(TALOS, 0.6)
    loop.controller.keep_balance(margin)
    loop.targets[loop.center][:3, 3] += way
    loop.controller.set_target(loop.center, loop.targets[loop.center])
    loop.wait(10)
    assert len(loop.log) == 10_000
    assert loop.log[100].status & manip.LIMITED
    assert np.isfinite([sample.torques for sample in loop.log]).all()
    if margin > 0:
        check_upright(loop)
        spare = 0.1 * TALOS.pads["left_sole_link"].half_size[way[1] > 0]
        assert loop.controller.balance().static_margin == pytest.approx(margin + spare, abs=0.002)


@pytest.mark.parametrize("observer", [0, 100])
@pytest.mark.parametrize("squeeze", [25, 60])
def test_two_arms_carry_a_box_by_friction(squeeze, observer):
    """Without the observer, a plate tips onto its edge during the lift."""
    loop = carry(squeeze, observer_bandwidth=observer)
    moved = loop.world.data.body("box").xpos - loop.world.box.position
    assert moved == pytest.approx([-0.1, 0.2, 0.2], abs=0.01)
    assert box_slip(loop) < 0.005
    for sample in loop.log[-3000 if observer else -1000 :]:
        assert np.abs(sample.forces[:, 1]) == pytest.approx(squeeze, rel=0.1)


def test_too_weak_a_squeeze_leaves_the_box():
    """Two pads at 0.8 need 9.2 N for 1.5 kg."""
    assert carry(5).world.data.body("box").xpos[2] < 0.31
