"""Compares signed distances with coal's, on random pairs of shapes and on whole robots.

Where the two differ, a certificate decides: any direction bounds a signed distance from below by
the gap between the shapes' extents, which is found here in NumPy.
"""

import sys
from collections import Counter
from importlib.metadata import distribution

import coal
import manip
import numpy as np
from coal_robot import CoalRobot, convex

PAIRS, CONFIGURATIONS, TOLERANCE = 100_000, 3000, 1e-6
SHARE = distribution("example-robot-data").locate_file("cmeel.prefix/share")
ROBOTS = {
    "panda_description": ("panda.urdf", "panda.srdf"),
    "ur_description": ("ur5_robot.urdf", "ur5.srdf"),
}
KINDS = ("box", "cylinder", "capsule", "sphere", "hull")


class Shape:
    """A tenth are flat, thin or tiny."""

    def __init__(self, rng, scene, kinds):
        self.kind = kind = rng.choice(kinds)
        size = rng.uniform(0.02, 0.5, 3)
        if rng.random() < 0.1:
            size *= np.where(rng.random(3) < 0.5, 1e-6 if kind == "hull" else 0, 1)
        if rng.random() < 0.3:
            size = np.maximum(size.round(1), size.min())
        self.size = size
        if kind == "box":
            self.index, self.peer = scene.add_box(None, size), coal.Box(*size)
        elif kind == "cylinder":
            self.index, self.peer = scene.add_cylinder(None, *size[:2]), coal.Cylinder(*size[:2])
        elif kind == "capsule":
            self.index, self.peer = scene.add_capsule(None, *size[:2]), coal.Capsule(*size[:2])
        elif kind == "sphere":
            self.index, self.peer = scene.add_sphere(None, size[0]), coal.Sphere(size[0])
        elif kind == "plane":
            self.index, self.peer = scene.add_plane(), coal.Halfspace(np.eye(3)[2], 0)
        else:
            self.points = size * rng.normal(size=(rng.integers(4, 80), 3)) / 3
            self.index, self.peer = scene.add_hull(None, self.points), convex(self.points)

    def extent(self, direction):
        x = self.pose[:3, :3].T @ direction
        radius, half = self.size[0], self.size[1] / 2
        own = {
            "box": lambda: np.abs(x) @ self.size / 2,
            "cylinder": lambda: radius * np.hypot(*x[:2]) + half * abs(x[2]),
            "capsule": lambda: radius + half * abs(x[2]),
            "sphere": lambda: radius,
            "plane": lambda: 0 if x[2] > 1 - 1e-12 else np.inf,
            "hull": lambda: (self.points @ x).max(),
        }
        return own[self.kind]() + self.pose[:3, 3] @ direction


def random_pose(rng, aligned):
    """Aligned poses make faces and edges parallel, or nearly so."""
    if not aligned:
        return manip.pose_from_quaternion(rng.uniform(-0.4, 0.4, 3), rng.normal(size=4))
    tilt = rng.normal(size=3) * rng.choice([0, 1e-12, 1e-8, 1e-4])
    return manip.pose_from_rpy(
        rng.integers(-4, 5, 3) / 10, rng.integers(0, 4, 3) * np.pi / 2 + tilt
    )


def peer_distance(a, b):
    request, result = coal.DistanceRequest(), coal.DistanceResult()
    request.gjk_tolerance = request.epa_tolerance = 1e-9
    request.gjk_max_iterations = request.epa_max_iterations = 1000
    poses = [coal.Transform3s(shape.pose[:3, :3], shape.pose[:3, 3]) for shape in (a, b)]
    return coal.distance(a.peer, poses[0], b.peer, poses[1], request, result), -result.normal


def gap(a, b, normal):
    return -a.extent(-normal) - b.extent(normal)


def judge(a, b, ours):
    theirs, their_normal = peer_distance(a, b)
    if abs(ours.distance - theirs) <= TOLERANCE:
        return "agree"
    apart = np.linalg.norm(ours.point - ours.other_point)
    is_proved = gap(a, b, ours.normal) >= ours.distance - TOLERANCE and (
        abs(apart - abs(ours.distance)) <= TOLERANCE
    )
    their_gap = gap(a, b, their_normal / max(np.linalg.norm(their_normal), 1e-100))
    if np.linalg.norm(their_normal) > 0.5 and their_gap > ours.distance + TOLERANCE:
        is_proved = False
    if is_proved:
        return "coal is off"
    print(f"  {a.kind} {a.size}, {b.kind} {b.size}: {ours.distance:.9f}, coal {theirs:.9f}")
    return "wrong"


def compare_pairs():
    model = manip.Model.parse('<robot name="holder"><link name="hand"/></robot>')
    scene, state, rng = manip.Scene(model), manip.State(model), np.random.default_rng(1)
    state.set([])
    verdicts = Counter()
    for _ in range(PAIRS // 10):
        a, b = Shape(rng, scene, KINDS), Shape(rng, scene, (*KINDS, "plane"))
        scene.attach(a.index, "hand", None)
        for k in range(10):
            if k % 2 == 0:
                aligned = rng.random() < 0.4
                a.pose, b.pose = random_pose(rng, aligned), random_pose(rng, aligned)
            else:  # touching, or a hair from that
                ours = scene.distance(state)[0]
                a.pose[:3, 3] += (rng.choice([0, 1e-7, -1e-7, 1e-4]) - ours.distance) * ours.normal
            scene.set_pose(a.index, a.pose)
            scene.set_pose(b.index, b.pose)
            ours = scene.distance(state)[0]
            verdicts[judge(a, b, ours)] += 1
            collides = scene.check(np.zeros((1, 0)))[0]
            verdicts["wrong"] += ours.distance > TOLERANCE if collides else ours.distance <= 0
        scene.remove(a.index)
        scene.remove(b.index)
    print(f"{PAIRS} pairs: {dict(verdicts)}")
    return verdicts["wrong"] == 0


def compare_robot(package, urdf, srdf):
    folder = SHARE / "example-robot-data/robots" / package
    urdf, srdf = folder / "urdf" / urdf, folder / "srdf" / srdf
    model, rng = manip.Model.load(urdf), np.random.default_rng(2)
    scene, state, peer = (
        manip.Scene(model, srdf=srdf),
        manip.State(model),
        CoalRobot(urdf, srdf, SHARE),
    )
    boxes = [(random_pose(rng, False), rng.uniform(0.01, 0.3, 3)) for _ in range(6)]
    for pose, size in boxes:
        pose[:3, 3] += 0.45 * np.sign(pose[:3, 3])
        scene.add_box(pose, size)
    peer.set_obstacles([(pose, coal.Box(*size)) for pose, size in boxes])
    for request in peer.results.distanceRequests:
        request.gjk_tolerance = request.epa_tolerance = 1e-9
        request.epa_max_iterations = 1000
    q = np.array([model.configuration_random(seed) for seed in range(CONFIGURATIONS)])
    worst, differing = 0, 0
    for own, collides in zip(q, scene.check(q), strict=True):
        state.set(own)
        theirs = peer.distance(np.r_[own, own[-1:]][: peer.model.nq])  # the Panda's second finger
        worst = max(worst, abs(scene.distance(state)[0].distance - theirs))
        differing += abs(theirs) > TOLERANCE and collides != (theirs < 0)
    print(f"{package}: the least distance is off by at most {worst:.1e} m;", end=" ")
    print(f"{differing} of {CONFIGURATIONS} answers differ")
    return worst <= TOLERANCE and differing == 0


if __name__ == "__main__":
    results = [compare_robot(package, *files) for package, files in ROBOTS.items()]
    sys.exit(int(not all([compare_pairs(), *results])))
