"""Contact and free objects in the simulator, beside the same scenes in MuJoCo.

MuJoCo gets elliptic cones, stiff contacts and a step of 0.1 ms, which bring it nearest to Coulomb's
law. The simulator keeps its defaults. A user needs the object to end within 2 mm and 2°.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass

import manip
import mujoco
import numpy as np
import pytest
from plants import PANDA, ROBOTS, SHARE, Array

FRICTION, MASS, FINGER_MASS, HEIGHT = 0.5, 0.2, 0.1, 0.03
LYING = (np.pi / 2, 0, 0)
AXES = {"x": "1 0 0", "y": "0 1 0", "z": "0 0 1"}

# MuJoCo's half sizes.
SIZES = {
    "box": (0.05, 0.04, HEIGHT),
    "sphere": (HEIGHT,),
    "cylinder": (HEIGHT, 0.05),
    "capsule": (HEIGHT, 0.05),
}


@dataclass(frozen=True)
class Trial:
    """An object on the floor, and two ball fingers that springs pull along a path."""

    shape: str
    seconds: float
    rpy: tuple[float, ...] = (0, 0, 0)
    height: float = HEIGHT
    twist: tuple[float, ...] = (0, 0, 0, 0, 0, 0)
    slope: float = 0
    path: Callable[[float], list[float]] = lambda t: [0, 1, 1, 0, -1, 1]

    def pose(self) -> Array:
        return manip.pose_from_rpy([0, 0, self.height], self.rpy)

    def gravity(self) -> Array:
        return 9.81 * np.array([np.sin(self.slope), 0, -np.cos(self.slope)])

    def command(self, t: float, q: Array, v: Array) -> Array:
        weight = FINGER_MASS * np.tile(self.gravity(), 2)
        return 1000 * (np.array(self.path(t)) - q) - 15 * v - weight


def ramp(t: float, start: float, end: float) -> float:
    return (1 - np.cos(np.pi * np.clip((t - start) / (end - start), 0, 1))) / 2


def push(t: float) -> list[float]:
    return [-0.065 + 0.08 * ramp(t, 0, 1.5), 0.015, 0.02, 0, -1, 1]


def pinch(half_width: float, lift: float, roll: float) -> Callable[[float], list[float]]:
    def path(t: float) -> list[float]:
        y = half_width + 0.012 - 0.008 * ramp(t, 0, 0.2)
        x, z = roll * ramp(t, 1, 1.5), HEIGHT + lift * ramp(t, 0.3, 1)
        return [x, y, z, -x, -y, z]

    return path


TRIALS = {
    "box slides": Trial("box", 1, twist=(1.5, 0, 0, 0, 0, 0)),
    "box slides down": Trial("box", 1, slope=0.5),
    "box topples": Trial("box", 1, rpy=(0.6, 0, 0), height=0.04 * 0.5646 + HEIGHT * 0.8253),
    "box tumbles in flight": Trial("box", 0.6, height=0.2, twist=(1, 0, 3, 1, 15, 2)),
    "ball skids, then rolls": Trial("sphere", 0.5, twist=(1, 0, 0, 20, 0, 0)),
    "cylinder rolls down": Trial("cylinder", 0.7, rpy=LYING, slope=0.2),
    "capsule rolls down": Trial("capsule", 0.7, rpy=LYING, slope=0.2),
    "box is pushed off centre": Trial("box", 2, path=push),
    "box is lifted": Trial("box", 1.5, path=pinch(0.04, 0.1, 0)),
    "ball is lifted and rolled": Trial("sphere", 2, path=pinch(HEIGHT, 0.05, 0.005)),
}


def fingers_urdf() -> str:
    text = "<link name='world'/>"
    for finger in "ab":
        text += (
            f"<link name='{finger}x'/><link name='{finger}y'/><link name='{finger}z'><inertial>"
            f"<mass value='{FINGER_MASS}'/><inertia ixx='1e-5' iyy='1e-5' izz='1e-5' ixy='0' "
            "ixz='0' iyz='0'/></inertial><collision><geometry><sphere radius='0.01'/></geometry>"
            "</collision></link>"
        )
        for parent, axis in zip(["world", f"{finger}x", f"{finger}y"], AXES, strict=True):
            text += (
                f"<joint name='{finger}{axis}_joint' type='prismatic'><parent link='{parent}'/>"
                f"<child link='{finger}{axis}'/><axis xyz='{AXES[axis]}'/>"
                "<limit lower='-9' upper='9' effort='99' velocity='99'/></joint>"
            )
    return f"<robot name='fingers'>{text}</robot>"


def in_simulator(trial: Trial) -> Array:
    model = manip.Model.parse(fingers_urdf())
    scene, state = manip.Scene(model), manip.State(model)
    scene.add_plane()
    size = SIZES[trial.shape]
    if trial.shape == "box":
        body = scene.add_box(None, 2 * np.array(size))
    else:
        body = getattr(scene, f"add_{trial.shape}")(None, size[0], *2 * np.array(size[1:]))
    simulator = manip.Simulator(model, scene=scene, contact_friction=FRICTION)
    simulator.add_object(body, MASS)
    simulator.set_object(body, trial.pose(), trial.twist)
    state.set_gravity(trial.gravity())
    state.set(trial.path(0))
    for tick in range(round(1000 * trial.seconds)):
        simulator.step(state, trial.command(tick / 1000, *state.get()))
    return simulator.get_object(body)[0]


def in_mujoco(trial: Trial) -> Array:
    slides = "".join(f"<joint type='slide' axis='{axis}'/>" for axis in AXES.values())
    finger = f"<body>{slides}<geom size='0.01' mass='{FINGER_MASS}'/></body>"
    size = " ".join(map(str, SIZES[trial.shape]))
    model = mujoco.MjModel.from_xml_string(
        "<mujoco><option timestep='1e-4' cone='elliptic' impratio='10' integrator='RK4'/>"
        f"<default><geom friction='{FRICTION} 0 0' solref='0.002 1' solimp='0.99 0.99 0.001'/>"
        f"</default><worldbody><geom type='plane' size='0 0 1'/>{2 * finger}<body><freejoint/>"
        f"<geom type='{trial.shape}' size='{size}' mass='{MASS}'/></body></worldbody></mujoco>"
    )
    model.opt.gravity = trial.gravity()
    data = mujoco.MjData(model)
    position, quaternion = manip.pose_to_quaternion(trial.pose())
    data.qpos = [*trial.path(0), *position, *np.roll(quaternion, 1)]
    data.qvel[6:] = [*trial.twist[:3], *trial.pose()[:3, :3].T @ trial.twist[3:]]
    for tick in range(round(1000 * trial.seconds)):
        data.qfrc_applied[:6] = trial.command(tick / 1000, data.qpos[:6], data.qvel[:6])
        mujoco.mj_step(model, data, 10)
    return manip.pose_from_quaternion(data.qpos[6:9], np.roll(data.qpos[9:], -1))


def apart(a: Array, b: Array) -> tuple[float, float]:
    """In mm and degrees."""
    error = manip.pose_error(a, b)
    return 1000 * float(np.linalg.norm(error[:3])), float(np.degrees(np.linalg.norm(error[3:])))


@pytest.mark.parametrize("name", TRIALS)
def test_an_object_ends_where_mujoco_has_it(name: str) -> None:
    own, theirs = in_simulator(TRIALS[name]), in_mujoco(TRIALS[name])
    travel, (distance, angle) = apart(TRIALS[name].pose(), theirs)[0], apart(own, theirs)
    print(f"\n{name}: moves {travel:.0f} mm, apart {distance:.3f} mm, {angle:.3f}°", end=" ")
    assert travel > 10
    assert distance < 2
    assert angle < 2


def by_coulombs_law(twist: tuple[float, ...], step: float = 5e-5) -> Array:
    """Where a rigid box stops. The loads on its corners are linear in their place, and balance
    its weight and the moment of their friction."""
    a, b, _ = SIZES["box"]
    corners = np.array([[a, b], [a, -b], [-a, b], [-a, -b]])
    x, v = np.zeros(3), np.array([twist[0], twist[1], twist[5]])
    while np.abs(v * [1, 1, a]).max() > 10 * step:
        r = corners @ [[np.cos(x[2]), np.sin(x[2])], [-np.sin(x[2]), np.cos(x[2])]]
        across = r[:, ::-1] * [-1, 1]
        sliding = v[:2] + v[2] * across
        drag = -FRICTION * sliding / np.linalg.norm(sliding, axis=1, keepdims=True)
        linear, balance = np.c_[np.ones(4), r], np.c_[np.ones(4), r + HEIGHT * drag]
        loads = linear @ np.linalg.solve(balance.T @ linear, [9.81, 0, 0])
        rate = np.r_[loads @ drag, loads @ (across * drag).sum(1) * 3 / (a * a + b * b)]
        x, v = x + step * (v + step / 2 * rate), v + step * rate
    return manip.pose_from_rpy([x[0], x[1], HEIGHT], [0, 0, x[2]])


def test_a_spinning_box_stops_where_coulombs_law_has_it() -> None:
    """Here MuJoCo is itself more than 2 mm from the law, so it is only shown."""
    trial = Trial("box", 1, twist=(1, 0.5, 0, 0, 0, 10))
    exact = by_coulombs_law(trial.twist)
    own, theirs = apart(exact, in_simulator(trial)), apart(exact, in_mujoco(trial))
    print(
        f"\nspinning box, mm and ° off the law: {np.round(own, 2)}, MuJoCo {np.round(theirs, 2)}",
        end=" ",
    )
    assert max(own) < 2


def test_a_panda_picks_a_cube_up_and_drops_it() -> None:
    """With its maker's shapes, and fingers of 15 g on one coupled coordinate."""
    model = manip.Model.load(PANDA.urdf)
    srdf = ROBOTS / "panda_description/srdf/panda.srdf"
    scene, state = manip.Scene(model, srdf=srdf, search_path=SHARE), manip.State(model)
    state.set([*PANDA.posture, 0.03])
    start = state.frame_pose(PANDA.tool)
    x, y, z = start[:3, 3]
    scene.add_box(manip.pose_from_rpy([x, y, z - 0.07]), [0.2, 0.2, 0.1])
    cube = scene.add_box(manip.pose_from_rpy([x, y + 0.003, z], [0, 0, 0.1]), [0.04] * 3)
    simulator = manip.Simulator(model, scene=scene, contact_friction=FRICTION)
    simulator.add_object(cube, MASS)
    posture, times = np.array(PANDA.posture), []

    def run(seconds: float, shoulder: float, grip: float) -> Array:
        first, posture[1] = posture[1], shoulder
        for tick in range(round(1000 * seconds)):
            q, v = state.get()
            target = posture.copy()
            target[1] = first + (shoulder - first) * ramp(tick / 1000, 0, 1)
            command = state.inverse_dynamics([*(2500 * (target - q[:7]) - 100 * v[:7]), 0])
            command[7] = (-grip if grip else 500 * (0.03 - q[7])) - 20 * v[7]
            started = time.perf_counter()
            simulator.step(state, command)
            times.append(time.perf_counter() - started)
        return np.linalg.inv(state.frame_pose(PANDA.tool)) @ simulator.get_object(cube)[0]

    run(1, PANDA.posture[1], 20)
    lifted = run(2, PANDA.posture[1] - 0.2, 20)
    creep = apart(lifted, run(5, PANDA.posture[1] - 0.2, 20))
    print(f"\nPanda holds a cube for 5 s: {creep[0]:.1e} mm, {creep[1]:.1e}°", end=" ")
    print(f"at a median of {1e6 * np.median(times):.0f} µs a step", end=" ")
    assert simulator.get_object(cube)[0][2, 3] > z + 0.05
    assert max(creep) < 1e-3
    force = simulator.contact_wrench(state, "panda_hand")[:3]
    np.testing.assert_allclose(force, [0, 0, -9.81 * MASS], atol=1e-3)
    run(2, PANDA.posture[1] - 0.2, 0)
    assert simulator.get_object(cube)[0][2, 3] == pytest.approx(z, abs=1e-4)


def test_an_anymal_stands_on_its_feet() -> None:
    urdf = ROBOTS / "anymal_c_simple_description/urdf/anymal.urdf"
    model = manip.Model.load(urdf, base=manip.BASE_FLOATING)
    scene, state = manip.Scene(model, search_path=SHARE), manip.State(model)
    scene.add_plane()
    simulator = manip.Simulator(model, scene=scene)
    stance = np.ravel([[0.1 * side, 0.7 * end, -end] for end in (1, -1) for side in (-1, 1)])
    state.set([0, 0, 0.6, 0, 0, 0, 1, *stance])
    for _ in range(10000):
        q, v = state.get()
        simulator.step(state, [*np.zeros(6), *(300 * (stance - q[7:]) - 5 * v[6:])])
    weight = 9.81 * state.mass_matrix()[0, 0]
    assert q[2] > 0.5
    assert np.abs(v).max() < 1e-3
    np.testing.assert_allclose(simulator.contact_wrench(state, 0)[:3], [0, 0, weight], atol=0.1)
