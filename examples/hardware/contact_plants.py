"""Robots in MuJoCo that stand on the floor or hold a box. Nothing here knows of libmanip."""

from collections import deque
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

import mujoco
import numpy as np
from plants import PANDA, ROBOTS, Array

PERIOD = 0.001
GEOM = mujoco.mjtGeom
INERTIA_ENTRIES = np.array([[0, 3, 4], [3, 1, 5], [4, 5, 2]])


@dataclass(frozen=True)
class Pad:
    """What touches: a ball, or a plate whose face is at `point` and looks along ±z."""

    point: tuple[float, float, float] = (0, 0, 0)
    radius: float = 0
    half_size: tuple[float, float] = (0, 0)
    facing: int = -1


@dataclass(frozen=True)
class Robot:
    urdf: str
    pads: dict[str, Pad]  # by link
    posture: dict[str, float]
    floating: bool = True
    joint_friction: float = 0.5  # N m, where the file gives none


@dataclass(frozen=True)
class Faults:
    delay: int = 2  # ticks
    extra_mass: float = 0.1  # a fraction of each link's
    rotors: float = 0.01  # kg m²


def without_shapes(path: Path) -> ElementTree.Element:
    robot = ElementTree.parse(path).getroot()
    for part in list(robot):
        if part.tag not in ("link", "joint"):
            robot.remove(part)
        if part.get("type") == "prismatic":
            part.set("type", "fixed")
        for child in [c for c in part if c.tag in ("visual", "collision", "mimic")]:
            part.remove(child)
    return robot


def legged(folder: str, file: str, srdf: str, pads: dict[str, Pad]) -> Robot:
    """In the first posture of its SRDF."""
    joints = ElementTree.parse(ROBOTS / folder / "srdf" / srdf).findall("group_state[1]/joint")
    posture = {j.attrib["name"]: float(j.attrib["value"]) for j in joints[1:]}
    text = ElementTree.tostring(without_shapes(ROBOTS / folder / file), encoding="unicode")
    return Robot(text, pads, posture)


def two_arms() -> Robot:
    """Two Pandas side by side, whose hands are plates that face each other."""
    pair = ElementTree.fromstring('<robot name="pair"><link name="table"/></robot>')
    posture: dict[str, float] = {}
    for side, sign in (("left_", 1), ("right_", -1)):
        arm = without_shapes(PANDA.urdf)
        for element in arm.iter():
            for key in set(element.attrib) & {"name", "link"}:
                element.set(key, side + element.attrib[key])
        pair.extend(arm)
        pair.append(
            ElementTree.fromstring(f"""
            <joint name="{side}mount" type="fixed">
              <parent link="table"/><child link="{side}panda_link0"/>
              <origin xyz="0 {0.33 * sign} 0"/>
            </joint>""")
        )
        angles = [0, 0.3, 0, -2, -sign * np.pi / 2, np.pi / 2, np.pi / 4]
        posture |= {f"{side}panda_joint{i + 1}": angle for i, angle in enumerate(angles)}
    pad = Pad(half_size=(0.04, 0.04), facing=1)
    pads = {f"{side}_{PANDA.tool}": pad for side in ("left", "right")}
    return Robot(ElementTree.tostring(pair, encoding="unicode"), pads, posture, False, 0.3)


ANYMAL = legged(
    "anymal_c_simple_description",
    "urdf/anymal.urdf",
    "anymal.srdf",
    {f"{leg}_FOOT": Pad((0, 0, 0.0225), radius=0.03) for leg in ("LF", "RF", "LH", "RH")},
)
TALOS = legged(
    "talos_data",
    "robots/talos_reduced.urdf",
    "talos.srdf",
    {f"{side}_sole_link": Pad(half_size=(0.105, 0.065)) for side in ("left", "right")},
)
TWO_ARMS = two_arms()


@dataclass(frozen=True)
class Box:
    """It stands on a table."""

    position: tuple[float, float, float]
    half_size: tuple[float, float, float] = (0.08, 0.1, 0.08)
    mass: float = 1.5


@dataclass
class World:
    """The robot takes torques. Its q and v are those of `joints`, after any floating base."""

    robot: Robot
    friction: float
    joints: list[str]
    faults: Faults = field(default_factory=Faults)
    box: Box | None = None

    def __post_init__(self) -> None:
        self.model = self.describe().compile()
        self.data = data = mujoco.MjData(self.model)
        self.places = [self.model.joint(name).qposadr[0] for name in self.joints]
        self.dofs = [self.model.joint(name).dofadr[0] for name in self.joints]
        self.pads = [self.model.geom(link).id for link in self.robot.pads]
        data.qpos[self.places] = [self.robot.posture.get(name, 0) for name in self.joints]
        mujoco.mj_step1(self.model, data)
        if self.robot.floating:
            data.qpos[2] -= min(
                data.site(link).xpos[2] - pad.radius for link, pad in self.robot.pads.items()
            )
        mujoco.mj_step1(self.model, data)
        self.torques: deque[Array] = deque()
        self.slips = np.zeros(len(self.pads))  # m: the way that each pad has slid under load
        self.forces = np.zeros((len(self.pads), 3))  # N, on each

    def describe(self) -> mujoco.MjSpec:
        """Without joint limits, so that they can be seen being passed."""
        spec = mujoco.MjSpec.from_string(self.robot.urdf)
        spec.compiler.fusestatic, spec.compiler.balanceinertia = False, True
        spec.option.timestep, spec.option.impratio = PERIOD, 50
        spec.option.integrator = mujoco.mjtIntegrator.mjINT_IMPLICITFAST
        spec.option.cone = mujoco.mjtCone.mjCONE_ELLIPTIC
        for joint in spec.joints:
            joint.limited = mujoco.mjtLimited.mjLIMITED_FALSE
            joint.frictionloss = joint.frictionloss or self.robot.joint_friction
            joint.solimp_friction = [0.999, 0.9999, 0.001, 0.5, 2]  # so that it sticks
            joint.armature = self.faults.rotors
        for body in spec.bodies:
            body.mass *= 1 + self.faults.extra_mass
            body.fullinertia *= 1 + self.faults.extra_mass
            least = np.linalg.eigvalsh(np.nan_to_num(body.fullinertia)[INERTIA_ENTRIES])[0]
            body.fullinertia[:3] += max(1e-6 - least, 0)  # some covers have impossible inertias
        if self.robot.floating:
            spec.worldbody.first_body().add_freejoint()
        surface = {"friction": [self.friction, 0, 0], "solref": [0.005, 1]}
        for link, pad in self.robot.pads.items():
            spec.body(link).add_site(name=link, pos=pad.point)
            ball = {"type": GEOM.mjGEOM_SPHERE, "size": [pad.radius, 0, 0], "pos": pad.point}
            behind = np.subtract(pad.point, [0, 0, 0.01 * pad.facing])
            plate = {"type": GEOM.mjGEOM_BOX, "size": [*pad.half_size, 0.01], "pos": behind}
            shape = ball if pad.radius else plate
            spec.body(link).add_geom(name=link, mass=0, conaffinity=0, **shape, **surface)
        height = self.box.position[2] - self.box.half_size[2] if self.box else 0
        spec.worldbody.add_geom(
            type=GEOM.mjGEOM_PLANE, size=[0, 0, 1], pos=[0, 0, height], **surface
        )
        if self.box:
            box = spec.worldbody.add_body(name="box", pos=self.box.position)
            box.add_freejoint()
            box.add_geom(
                type=GEOM.mjGEOM_BOX, size=self.box.half_size, mass=self.box.mass, **surface
            )
        return spec

    def read(self) -> tuple[Array, Array]:
        """The base's quaternion ends with w, and its velocity is along its own axes."""
        data = self.data
        q, v = data.qpos[self.places], data.qvel[self.dofs]
        if not self.robot.floating:
            return q, v
        along_base = data.qvel[:3] @ data.xmat[1].reshape(3, 3)
        return np.r_[data.qpos[[0, 1, 2, 4, 5, 6, 3]], q], np.r_[along_base, data.qvel[3:6], v]

    @property
    def center_of_mass(self) -> Array:
        return np.array(self.data.subtree_com[1])

    def step(self, torques: Array) -> None:
        """The first torques also stand for those that were on their way."""
        while len(self.torques) <= self.faults.delay:
            self.torques.append(torques.copy())
        self.data.qfrc_applied[self.dofs] = self.torques.popleft()
        mujoco.mj_step2(self.model, self.data)
        self.measure_contacts()
        mujoco.mj_step1(self.model, self.data)

    def measure_contacts(self) -> None:
        """A pad slides as fast as its slowest point that bears a load."""
        wrench, speeds = np.zeros(6), np.full(len(self.pads), np.inf)
        self.forces[:] = 0
        for index, contact in enumerate(self.data.contact):
            mujoco.mj_contactForce(self.model, self.data, index, wrench)
            for sign, geom in zip((-1, 1), contact.geom, strict=True):
                if geom in self.pads and wrench[0] > 0:
                    pad, first = self.pads.index(geom), contact.efc_address
                    self.forces[pad] += sign * wrench[:3] @ contact.frame.reshape(3, 3)
                    speed = np.linalg.norm(self.data.efc_vel[first + 1 : first + 3])
                    speeds[pad] = min(speeds[pad], speed)
        self.slips += PERIOD * np.where(np.isinf(speeds), 0, speeds)
