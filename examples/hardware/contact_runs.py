"""What the robots of contact_plants.py are asked to do. The controller knows only their files."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import manip
import numpy as np
from contact_plants import ANYMAL, PERIOD, TALOS, TWO_ARMS, Box, Faults, Robot, World
from plants import Array

FAULTS = Faults()


@dataclass
class Sample:
    """One tick."""

    status: int
    torques: Array
    wrenches: Array  # as planned, one row for each contact
    forces: Array  # as MuJoCo has them
    center: Array  # of mass
    bodies: Array  # their poses, as position and rotation matrix


def quintic(start: Array, way: Array, duration: float) -> Iterator[tuple[Array, Array, Array]]:
    """A target that moves the pose `start` along `way`, from rest to rest."""
    for s in np.arange(1, round(duration / PERIOD) + 1) * PERIOD / duration:
        pose, along = start.copy(), np.r_[way, 0, 0, 0]
        pose[:3, 3] += way * s**3 * (10 - 15 * s + 6 * s * s)
        speed = 30 * (s - s * s) ** 2 / duration
        yield pose, speed * along, 60 * s * (1 - s) * (1 - 2 * s) / duration**2 * along


class Loop:
    def __init__(
        self,
        robot: Robot,
        friction: float,
        faults: Faults = FAULTS,
        box: Box | None = None,
        **options: Any,
    ) -> None:
        base = manip.BASE_FLOATING if robot.floating else manip.BASE_FIXED
        self.model = manip.Model.parse(robot.urdf, base=base)
        self.first_joint = 6 * robot.floating
        joints = list(self.model.coordinate_names[self.first_joint :])
        self.world = World(robot, friction, joints, faults, box)
        self.state = manip.State(self.model)
        self.state.set(*self.world.read())
        self.controller = manip.Controller(self.model, delays=2 * PERIOD, **options)
        self.contacts: list[int] = []
        self.targets: dict[int, Array] = {}
        self.log: list[Sample] = []

    def add_task(self, frame: str | None = None, **options: Any) -> int:
        """On a frame, or else on the centre of mass."""
        if frame:
            task = self.controller.add_task(frame=frame, **options)
            self.targets[task] = self.state.frame_pose(frame)
        else:
            task = self.controller.add_task(kind=manip.TASK_CENTER_OF_MASS, **options)
            self.targets[task] = manip.pose_from_rpy(self.state.center_of_mass())
        return task

    def tick(self) -> None:
        world, controller = self.world, self.controller
        self.state.set(*world.read())
        torques = controller.step(self.state)[self.first_joint :]
        status = controller.status
        world.step(torques)
        wrenches = np.array([controller.contact_wrench(contact) for contact in self.contacts])
        bodies = np.c_[world.data.xpos, world.data.xmat]
        self.log.append(
            Sample(status, torques, wrenches, world.forces.copy(), world.center_of_mass, bodies)
        )

    def wait(self, seconds: float, until: Callable[[], bool] = lambda: False) -> None:
        for _ in range(round(seconds / PERIOD)):
            self.tick()
            if until():
                return

    def move(self, task: int, way: Any, duration: float) -> None:
        for target in quintic(self.targets[task], np.array(way, dtype=float), duration):
            self.controller.set_target(task, *target)
            self.targets[task] = target[0]
            self.tick()


class Walker(Loop):
    """It holds its centre of mass and its trunk's orientation, and each foot that is in the air."""

    def __init__(self, robot: Robot, friction: float, **options: Any) -> None:
        super().__init__(robot, friction, **options)
        self.feet = []
        for link, pad in robot.pads.items():
            self.contacts.append(
                self.controller.add_contact(
                    frame=link,
                    friction=friction,
                    point=pad.point,
                    radius=pad.radius,
                    half_size=pad.half_size,
                )
            )
            self.feet.append(self.add_task(link, axes=7 if pad.radius else 63))
        self.center = self.add_task()
        self.trunk = self.add_task(self.model.frame_name(0), axes=manip.AXES_ORIENTATION)

    @property
    def tilt(self) -> float:
        """rad: the largest of the trunk so far."""
        trunk = self.world.model.body(self.model.frame_name(0)).id
        return float(np.arccos(min(sample.bodies[trunk, -1] for sample in self.log)))

    def position_of(self, foot: int) -> Array:
        return self.state.frame_pose(list(self.world.robot.pads)[foot])[:3, 3]

    def shift_to(self, point: Array, duration: float) -> None:
        self.move(self.center, [*(point - self.targets[self.center][:3, 3])[:2], 0], duration)

    def lift(self, foot: int, way: Any, duration: float) -> None:
        self.controller.enable_contact(foot, False)
        pose = self.state.frame_pose(list(self.world.robot.pads)[foot])
        self.targets[self.feet[foot]] = pose
        self.controller.set_target(self.feet[foot], pose)
        self.wait(0.05)
        self.move(self.feet[foot], way, duration)


def shift(friction: float, way: Any, duration: float, margin: float = -1) -> Walker:
    loop = Walker(ANYMAL, friction)
    loop.controller.keep_balance(margin)
    loop.wait(0.5)
    loop.move(loop.center, way, duration)
    loop.wait(2)
    return loop


def crawl(cycles: int, stride: float = 0.15, **options: Any) -> Walker:
    """ANYmal moves one foot at a time, with its weight over the other three."""
    loop = Walker(ANYMAL, 0.6, **options)
    loop.wait(0.3)
    for foot in [2, 0, 3, 1] * cycles:
        others = [loop.position_of(other) for other in range(4) if other != foot]
        middle = np.mean([loop.position_of(each) for each in range(4)], axis=0)
        loop.shift_to(middle + 0.6 * (np.mean(others, axis=0) - middle), 0.8)
        loop.lift(foot, [stride / 2, 0, 0.07], 0.25)
        loop.move(loop.feet[foot], [stride / 2, 0, -0.07], 0.3)
        loop.controller.enable_contact(foot, True)
        loop.wait(0.1)
    loop.shift_to(np.mean([loop.position_of(each) for each in range(4)], axis=0), 0.8)
    return loop


def reach_on_one_foot(**options: Any) -> tuple[Walker, float]:
    """Also gives the distance of Talos's hand from its goal at the end."""
    loop = Walker(TALOS, 0.6, **options)
    hand = loop.add_task("gripper_right_base_link", axes=7, priority=1)
    loop.controller.enable_task(hand, False)
    loop.controller.add_task(kind=manip.TASK_ANGULAR_MOMENTUM, priority=2, axes=32, damping=5)
    loop.wait(0.3)
    loop.shift_to(loop.position_of(0), 1.5)
    loop.lift(1, [0, 0, 0.12], 0.8)
    loop.targets[hand] = loop.state.frame_pose("gripper_right_base_link")
    loop.controller.enable_task(hand, True)
    loop.move(hand, [0.4, 0, 0.4], 2)
    loop.wait(2)
    reached = loop.world.data.body("gripper_right_base_link").xpos
    return loop, float(np.linalg.norm(reached - loop.targets[hand][:3, 3]))


def carry(squeeze: float, **options: Any) -> Loop:
    """The plates close on a box, squeeze it, lift it by 20 cm and carry it 20 cm aside."""
    links, box = list(TWO_ARMS.pads), Box((0.58, 0, 0.3))
    loop = Loop(TWO_ARMS, 0.8, box=box, **options)
    left, right = hands = [loop.add_task(link) for link in links]
    grasp = loop.controller.add_contact(
        frame=links[1],
        reference=links[0],
        in_=manip.IN_FRAME,
        normal=[0, 0, -1],
        friction=0.8,
        half_size=TWO_ARMS.pads[links[1]].half_size,
        ramp_time=0.2,
    )
    loop.contacts.append(grasp)
    loop.controller.enable_contact(grasp, False)
    for hand, sign in zip(hands, (1, -1), strict=True):
        side = np.add(box.position, [0, sign * box.half_size[1], 0])
        loop.move(hand, side - loop.targets[hand][:3, 3], 1)
    loop.controller.enable_contact(grasp, True)
    loop.controller.set_contact_target(grasp, [0, 0, -squeeze, 0, 0, 0], manip.IN_FRAME)
    loop.controller.enable_task(right, False)
    loop.wait(0.5)
    for link in links:
        loop.state.set_payload(link, box.mass / 2)
    loop.move(left, [0, 0, 0.2], 1)
    loop.move(left, [-0.1, 0.2, 0], 1)
    loop.wait(1)
    return loop


def box_slip(loop: Loop) -> float:
    """m: how far the box has moved in the first hand, in the last three seconds."""
    hand, box = (loop.world.model.body(n).id for n in (next(iter(TWO_ARMS.pads)), "box"))
    before, after = (
        s.bodies[box, :3] - s.bodies[hand, :3] for s in (loop.log[-3000], loop.log[-1])
    )
    return float(np.linalg.norm(after - before))
