"""Robots in MuJoCo, with the faults of real ones. Nothing here knows of libmanip."""

from collections import deque
from dataclasses import dataclass
from importlib.metadata import distribution
from pathlib import Path
from xml.etree import ElementTree

import mujoco
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

SHARE = Path(str(distribution("example-robot-data").locate_file("cmeel.prefix/share")))
ROBOTS = SHARE / "example-robot-data/robots"
ENCODER = 2 * np.pi / 2**20
BASE_MASS, BASE_INERTIA = 100.0, 5.0


@dataclass(frozen=True)
class Arm:
    """A file, the link that is its tool, and a posture of its revolute joints."""

    urdf: Path
    tool: str
    posture: tuple[float, ...]

    def text(self) -> str:
        """Its URDF without shapes, and with its fingers welded."""
        robot = ElementTree.parse(self.urdf).getroot()
        for part in robot:
            if part.get("type") == "prismatic":
                part.set("type", "fixed")
            for child in [c for c in part if c.tag in ("visual", "collision", "mimic")]:
                part.remove(child)
        return ElementTree.tostring(robot, encoding="unicode")


PANDA = Arm(
    ROBOTS / "panda_description/urdf/panda.urdf", "panda_hand_tcp", (0, -0.4, 0, -2.2, 0, 1.9, 0.8)
)
UR5 = Arm(ROBOTS / "ur_description/urdf/ur5_robot.urdf", "tool0", (0, -1.3, 1.6, -1.9, -1.57, 0))


def read(arm: Arm) -> mujoco.MjSpec:
    """Without joint limits, so that they can be seen being passed."""
    spec = mujoco.MjSpec.from_string(arm.text())
    spec.compiler.fusestatic = False
    for joint in spec.joints:
        joint.limited = mujoco.mjtLimited.mjLIMITED_FALSE
    spec.body(arm.tool).add_site(name="tool")
    return spec


def pose_of(data: mujoco.MjData) -> Array:
    """The tool's."""
    pose = np.eye(4)
    pose[:3, :3], pose[:3, 3] = data.site_xmat[-1].reshape(3, 3), data.site_xpos[-1]
    return pose


@dataclass(frozen=True)
class Faults:
    """Of an arm that takes torques at 1 kHz, and of its base."""

    delay: int = 2  # ticks
    rotors: float = 0.1  # kg m²
    friction: tuple[float, float] = (0.65, 0.15)  # N m, of the first and the last joint
    extra_mass: float = 0.1  # a fraction of each link's
    payload: float = 1.0  # kg
    base_delay: int = 20  # ticks
    base_lag: float = 0.08  # s
    base_steps: int = 10  # ticks between its commands, and between its readings


def mount(arm: mujoco.MjSpec, lag: float) -> mujoco.MjSpec:
    """On a base whose servos are only as stiff as gives that lag, so the arm can rock it."""
    mass = BASE_MASS + sum(body.mass for body in arm.bodies)
    scene = mujoco.MjSpec.from_string(f"""
        <mujoco>
          <worldbody><body>
            <joint name="x" type="slide" axis="1 0 0"/>
            <joint name="y" type="slide" axis="0 1 0"/>
            <joint name="yaw" axis="0 0 1"/>
            <inertial pos="0 0 0" mass="{BASE_MASS}" diaginertia="3 3 {BASE_INERTIA}"/>
            <site name="mount"/>
          </body></worldbody>
          <actuator>
            <velocity joint="x" kv="{mass / lag}"/>
            <velocity joint="y" kv="{mass / lag}"/>
            <velocity joint="yaw" kv="{(BASE_INERTIA + 2) / lag}"/>
          </actuator>
        </mujoco>""")
    scene.attach(arm, prefix="arm/", site="mount")
    return scene


class TorqueArm:
    """It adds the gravity of its file. Its velocities are the differences of its encoders."""

    period = 0.001

    def __init__(self, arm: Arm, faults: Faults, *, mobile: bool) -> None:
        self.faults, self.base = faults, 3 * mobile
        self.nominal = read(arm).compile()
        self.nominal_data = mujoco.MjData(self.nominal)
        spec = read(arm)
        for joint, friction in zip(
            spec.joints, np.linspace(*faults.friction, len(arm.posture)), strict=True
        ):
            joint.armature, joint.frictionloss = faults.rotors, friction
            joint.solimp_friction = [0.999, 0.9999, 0.001, 0.5, 2]  # so that it sticks
        for body in spec.bodies:
            body.mass *= 1 + faults.extra_mass
            body.fullinertia *= 1 + faults.extra_mass
        spec.body(arm.tool).add_body(mass=faults.payload, ipos=[0, 0, 0], inertia=[1e-3] * 3)
        self.model = (mount(spec, faults.base_lag) if mobile else spec).compile()
        self.model.opt.timestep = self.period
        self.model.opt.integrator = mujoco.mjtIntegrator.mjINT_IMPLICITFAST
        self.data = mujoco.MjData(self.model)
        self.data.qpos[self.base :] = arm.posture
        self.torques = deque([np.zeros(len(arm.posture))] * faults.delay)
        self.velocities = deque([np.zeros(self.base)] * faults.base_delay)
        self.held = np.zeros(self.base)
        self.ticks = 0
        self.q = np.round(self.data.qpos / ENCODER) * ENCODER
        self.v = np.zeros_like(self.q)
        self.push = np.zeros_like(self.q)  # joint forces from outside
        mujoco.mj_step1(self.model, self.data)

    def step(self, command: Array) -> None:
        base, data = self.base, self.data
        if self.ticks % self.faults.base_steps == 0:
            self.held = command[:base].copy()
        self.velocities.append(self.held)
        self.torques.append(command[base:].copy())
        self.nominal_data.qpos[:] = data.qpos[base:]
        mujoco.mj_step1(self.nominal, self.nominal_data)
        data.ctrl[:] = self.velocities.popleft()
        data.qfrc_applied[:] = self.push
        data.qfrc_applied[base:] += self.torques.popleft() + self.nominal_data.qfrc_bias
        mujoco.mj_step2(self.model, data)
        mujoco.mj_step1(self.model, data)
        self.ticks += 1
        reading = np.round(data.qpos[base:] / ENCODER) * ENCODER
        self.v[base:] = (reading - self.q[base:]) / self.period
        self.q[base:] = reading
        if self.ticks % self.faults.base_steps == 0:
            self.q[:base], self.v[:base] = data.qpos[:base], data.qvel[:base]


class PositionArm:
    """Its servos are stiff, and follow each command late and with a lag."""

    delay, lag = 2, 0.025  # ticks, s
    limits = (3.15, 10.0, 500.0)  # on the command's first three differences

    def __init__(self, arm: Arm, period: float) -> None:
        self.period = period
        self.model = read(arm).compile()
        self.data = mujoco.MjData(self.model)
        self.q = np.array(arm.posture, dtype=float)
        self.v = np.zeros_like(self.q)
        self.commands = [self.q.copy()] * 3
        self.pose = self.pose_at(self.q)

    def pose_at(self, q: Array) -> Array:
        self.data.qpos[:] = q
        mujoco.mj_kinematics(self.model, self.data)
        return pose_of(self.data)

    def step(self, command: Array) -> None:
        self.commands.append(command.copy())
        way = (self.commands[-1 - self.delay] - self.q) * -np.expm1(-self.period / self.lag)
        self.q, self.v = self.q + way, way / self.period
        self.pose = self.pose_at(self.q)

    def worst_rates(self) -> Array:
        """The commands' speed, acceleration and jerk, as fractions of their limits."""
        rates = [np.diff(self.commands, n, axis=0) / self.period**n for n in (1, 2, 3)]
        return np.array([np.abs(rate).max() for rate in rates]) / self.limits
