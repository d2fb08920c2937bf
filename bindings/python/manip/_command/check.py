"""Print a robot's tree, and what stands between its file and a working controller."""

import argparse
import itertools
from collections.abc import Iterator
from pathlib import Path

import manip
import numpy as np
from manip._command.options import load_robot
from manip._common import Array, InputError, counted, listed, read_bytes, say
from manip._robot import mjcf
from manip._robot.coordinates import bodies, first_joint, joint_names, slides, some_state
from manip._robot.document import Document
from manip._robot.robot import Robot
from manip._robot.shapes import collision_shapes, visual_shapes

POSTURES = 256
MOSTLY = 0.9  # of the postures
MAX_INDENT = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--srdf", help="the pairs of links that may touch")


def describe_joint(model: manip.Model, name: str) -> str:
    index = model.find_coordinate(name)
    lower, upper, speed, effort = (limits[index] for limits in model.limits())
    kind, unit, force = ("slides", "m", "N") if slides(model, name) else ("turns", "rad", "N m")
    span = "freely" if np.isinf([lower, upper]).all() else f"{lower:.4g} to {upper:.4g} {unit}"
    limits = [f", {x:.4g} {u}" for x, u in ((speed, f"{unit}/s"), (effort, force)) if x < np.inf]
    passive = ", passive" * model.describe_coordinate(index).passive
    return f"{name} {kind} {span}{''.join(limits)}{passive}"


def tree(model: manip.Model) -> Iterator[str]:
    """A chain stays in one column, and only branches are indented."""
    children: dict[int | None, list[int]] = {}
    for frame in range(model.frame_count):
        children.setdefault(model.frame_parent(frame), []).append(frame)
    state, names, tops = some_state(model), model.coordinate_names, bodies(model)
    stack = [(frame, "", "") for frame in reversed(children[None])]
    while stack:
        frame, first, later = stack.pop()
        mass, parent, joint = model.frame_inertia(frame)[0], model.frame_parent(frame), ""
        if parent is not None and tops[frame] == frame:
            moving = np.flatnonzero(np.abs(state.relative_jacobian(frame, parent)).sum(0) > 1e-9)
            if moving[0] < first_joint(model):
                joint = "floats"
            elif model.frame_joint(frame) in names:
                joint = "; ".join(describe_joint(model, names[i]) for i in moving)
            else:
                joint = f"{model.frame_joint(frame)} follows {listed(names[i] for i in moving)}"
        weight = f"{mass:.4g} kg" if mass else ""
        yield f"{first[-MAX_INDENT:] + model.frame_name(frame):32} {weight:>11}  {joint}".rstrip()
        below = children.get(frame, [])
        for child in reversed(below):
            marks = ("", "") if len(below) == 1 else ("+ ", "  " if child == below[-1] else "| ")
            stack.append((child, later + marks[0], later + marks[1]))


def driven_joints(model: manip.Model) -> list[str]:
    base = 3 * (model.base == manip.BASE_PLANAR)
    return [
        name for name in joint_names(model)[base:] if not model.describe_coordinate(name).passive
    ]


def postures(model: manip.Model) -> Iterator[Array]:
    """Random ones, on a base that stays upright."""
    base = 7 * (model.base == manip.BASE_FLOATING)
    for seed in range(POSTURES):
        yield np.append(
            model.configuration_neutral()[:base], model.configuration_random(seed)[base:]
        )


def check_inertias(model: manip.Model) -> Iterator[str]:
    """The library warns of impossible ones, and of joints that move no mass at all."""
    tops, parents = bodies(model), [model.frame_parent(f) for f in range(model.frame_count)]
    masses, moments = np.zeros((2, model.frame_count))
    for frame, top in enumerate(tops):
        mass, _, inertia = model.frame_inertia(frame)
        masses[top] += mass
        moments[top] += np.trace(inertia)
    moving = [top for top in sorted(set(tops)) if parents[top] is not None]
    if not masses[moving].any():
        return
    if massless := [model.frame_name(top) for top in moving if masses[top] == 0]:
        yield f"these links move, but have no mass: {listed(massless)}"
    if points := [model.frame_name(top) for top in moving if masses[top] > 0 == moments[top]]:
        yield f"these links have a mass, but no inertia about their centre: {listed(points)}"


def check_inertia_sizes(model: manip.Model) -> Iterator[str]:
    """A link's mass cannot lie much further from its centre than the whole robot is long."""
    state = some_state(model)
    inertias = {name: model.frame_inertia(name) for name in model.frame_names}
    points = [
        state.frame_pose(name)[:3] @ np.append(point, 1)
        for name, (_, center, _) in inertias.items()
        for point in (center, np.zeros(3))
    ]
    size = max(float(np.linalg.norm(np.ptp(points, axis=0))), 0.5)
    radii = {
        name: np.sqrt(abs(np.trace(I)) / 2 / m) for name, (m, _, I) in inertias.items() if m > 0
    }
    if large := [name for name, radius in radii.items() if radius > 2 * size]:
        yield (
            f"these links' inertias put their mass up to {max(radii.values()):.3g} m from their "
            f"centre, far outside the robot, and may be placeholders or in kg mm²: {listed(large)}"
        )


def check_efforts(model: manip.Model) -> Iterator[str]:
    state, efforts = manip.State(model), model.limits()[3]
    needs = []
    for q in postures(model):
        state.set(q)
        try:
            needs.append(np.abs(state.gravity_forces() + state.spring_forces()))
        except manip.Error:
            return  # for want of inertias, which has its warning
    for name in driven_joints(model):
        index = model.find_coordinate(name)
        need, unit = np.array(needs)[:, index], "N" if slides(model, name) else "N m"
        if share := np.mean(need > efforts[index]):
            yield (
                f"joint '{name}' cannot hold the robot still in {share:.1%} of random postures: it "
                f"needs up to {need.max():.4g} {unit}, and its effort limit is {efforts[index]:.4g}"
            )


def check_drives(robot: Robot) -> Iterator[str]:
    model = robot.model
    names = driven_joints(model)
    lower, upper, speed, effort = model.limits()
    # The URDF reader warns of each limit that URDF requires. A continuous joint needs none there.
    unwarned = [n for n in names if not any(f"'{n}' has no" in text for text in model.warnings)]
    lacking = {"speed": speed, "effort": effort}
    for kind, limits in lacking.items():
        if free := [name for name in unwarned if np.isinf(limits[model.find_coordinate(name)])]:
            yield f"these joints have no {kind} limit, so a controller keeps none: {listed(free)}"
    ranges = dict(zip(model.coordinate_names, upper - lower, strict=True))
    if robot.is_mjcf and (free := [n for n in names if slides(model, n) and np.isinf(ranges[n])]):
        yield f"these joints slide without a range: {listed(free)}"
    if wide := [n for n in names if not slides(model, n) and 60 <= ranges[n] <= 1440]:
        yield f"these joints' ranges are many turns, and may be in degrees: {listed(wide)}"
    if bare := [name for name in names if model.describe_coordinate(name).armature == 0]:
        yield (
            "these joints have no rotor inertia (armature), which often outweighs a geared "
            f"joint's links; manip identify finds it: {listed(bare)}"
        )


def check_srdf(model: manip.Model, path: Path) -> Iterator[str]:
    """A scene passes over the links that it lacks, so another robot's file would do nothing."""
    if path.exists() and not path.is_file():
        raise InputError(f"--srdf needs a regular file, which {path} is not")
    root = Document.from_bytes(read_bytes(path, 64), str(path)).root
    rules = [
        {rule.get(key) for key in ("link", "link1", "link2")} - {""}
        for rule in root.all(
            "disable_collisions", "enable_collisions", "disable_default_collisions"
        )
    ]
    links = set(model.frame_names)
    unknown = listed(sorted(set().union(*rules) - links))
    if not rules:
        yield f"{path} names no links that may touch, so it changes nothing"
    elif not any(rule <= links for rule in rules):
        raise InputError(f"{path} seems to be another robot's: this one has no link {unknown}")
    elif unknown:
        yield f"{path} names links that the robot lacks: {unknown}"


def check_overlaps(robot: Robot, links: list[int], srdf: str | None) -> Iterator[str]:
    """A scene drops the pairs that never part. Those that seldom do block every plan."""
    model = robot.model
    scene, state = manip.Scene(model, srdf=srdf, search_path=robot.search_path), manip.State(model)
    tops = bodies(model)
    above = {top: tops[parent] for top in tops if (parent := model.frame_parent(top)) is not None}
    may_touch = mjcf.contact_filter(robot.document, model)
    is_checked = {
        (a, b): scene.checks_links(a, b)
        for a, b in itertools.combinations(links, 2)
        if tops[a] not in (tops[b], above.get(tops[b])) and tops[b] != above.get(tops[a])
        if not may_touch(model.frame_name(a), model.frame_name(b))
    }
    for pair, checked in is_checked.items():
        if not checked and not srdf:
            scene.allow_links(*pair, 0)
    counts = dict.fromkeys(is_checked, 0)
    for q in postures(model):
        state.set(q)
        touching = scene.distances(state, 1e-6, capacity=1024)[1][:, ::2]
        for a, b in {(min(pair), max(pair)) for pair in touching.tolist()} & counts.keys():
            counts[a, b] += 1
    for (a, b), count in counts.items():
        names = f"links '{model.frame_name(a)}' and '{model.frame_name(b)}'"
        if count == POSTURES and not is_checked[a, b]:
            yield f"{names} always collide, so a scene never checks them"
        elif count >= MOSTLY * POSTURES and is_checked[a, b]:
            yield (
                f"{names} collide in {count / POSTURES:.0%} of random postures, which blocks a "
                "planner: correct their shapes, or allow the pair"
            )


def check_shapes(robot: Robot, srdf: str | None) -> Iterator[str]:
    model = robot.model
    shapes = collision_shapes(model, robot.search_path, robot.folder)
    yield from visual_shapes(robot).problems("visual")
    yield from shapes.problems("collision")
    if model.shape_count == 0:
        yield "no link has a collision shape, so a scene cannot keep the robot clear of anything"
    elif len(shapes.found) == model.shape_count:
        links = sorted({model.find_frame(shape.link) for shape in shapes.found})
        try:
            yield from check_overlaps(robot, links, srdf)
        except manip.Error as error:
            if srdf and not str(error).startswith("link "):
                raise
            yield f"no scene can be made: {error}"


def run(options: argparse.Namespace) -> None:
    robot = load_robot(options)
    model = robot.model
    warnings = [
        *robot.warnings,
        *check_inertias(model),
        *check_inertia_sizes(model),
        *check_efforts(model),
        *check_drives(robot),
        *(check_srdf(model, Path(options.srdf)) if options.srdf else []),
        *check_shapes(robot, options.srdf),
    ]
    base = ("fixed", "planar", "floating")[model.base]
    counts = f"{counted(model.nv, 'coordinate')}, {counted(model.frame_count, 'frame')}"
    say(f"{counts}, {model.mass():.4g} kg, {base} base")
    say()
    for line in tree(model):
        say(line)
    say()
    for warning in warnings:
        say(f"warning: {warning}")
    say(counted(len(warnings), "warning"))
