"""A film of runs side by side, as stick figures with the contact forces that MuJoCo finds."""

import itertools

import numpy as np
from contact_plants import PERIOD
from contact_runs import Loop, Sample
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from PIL import Image
from plants import Array

FRAMES = 120
TURN, TILT = np.radians(-50), np.radians(15)
RIGHT = [-np.sin(TURN), np.cos(TURN), 0]
UP = [-np.cos(TURN) * np.sin(TILT), -np.sin(TURN) * np.sin(TILT), np.cos(TILT)]
SCREEN = np.array([RIGHT, UP]).T
CORNERS = np.array(list(itertools.product((-1, 1), repeat=3)))
EDGES = np.array([(a, b) for a, b in itertools.combinations(CORNERS, 2) if (a != b).sum() == 1])


def place(sample: Sample, body: int, points: Array) -> Array:
    pose = sample.bodies[body]
    return np.array(pose[:3] + points @ pose[3:].reshape(3, 3).T)


def lines_of(loop: Loop, sample: Sample) -> list[list[Array]]:
    """The links, the outlines of plates and of the box, and the forces."""
    model, box = loop.world.model, loop.world.box
    bodies = {model.body(link).id: pad for link, pad in loop.world.robot.pads.items()}
    drawn = set(bodies) | set(model.jnt_bodyid[model.jnt_type > 0])
    links, outlines, forces = [], [], []
    for body in drawn:
        above = model.body_parentid[body]
        while model.body_parentid[above] and above not in drawn:
            above = model.body_parentid[above]
        links.append(sample.bodies[[above, body], :3])
    metres_per_newton = 0.004 if box else 0.06 / model.body_mass.sum()
    for (body, pad), force in zip(bodies.items(), sample.forces, strict=True):
        outlines += list(place(sample, body, pad.point + EDGES * [*pad.half_size, 0]))
        point = place(sample, body, np.array(pad.point))
        forces.append(np.array([point, point + metres_per_newton * force]))
    if box:
        outlines += list(place(sample, model.body("box").id, EDGES * box.half_size))
    return [[line @ SCREEN for line in lines] for lines in (links, outlines, forces)]


def save_film(runs: dict[str, Loop], path: str) -> None:
    figure = Figure(figsize=(10, 4.2), dpi=90, layout="constrained")
    canvas = FigureCanvasAgg(figure)
    views = []
    for axes, (title, loop) in zip(figure.subplots(1, len(runs)), runs.items(), strict=True):
        ends = np.vstack([line for i in (0, -1) for line in lines_of(loop, loop.log[i])[0]])
        (left, bottom), (right, top) = ends.min(axis=0) - 0.15, ends.max(axis=0) + 0.15
        axes.set(aspect="equal", xlim=(left, right), ylim=(bottom, top), title=title, anchor="S")
        axes.set_axis_off()
        grid = [[[x, -1, 0], [x, 1, 0]] for x in np.arange(-1, 1.1, 0.25)]
        floor = np.r_[grid, np.take(grid, [1, 0, 2], axis=2)] @ SCREEN
        axes.add_collection(LineCollection(list(floor), colors="0.88", linewidths=0.7))
        styles = ("#0b6fb8", 3), ("0.25", 1), ("#d9480f", 1.5)
        layers = [LineCollection([], colors=c, linewidths=w, capstyle="round") for c, w in styles]
        for layer in layers:
            axes.add_collection(layer)
        views.append((loop, layers))
    ticks = max(len(loop.log) for loop in runs.values())
    pictures = []
    for tick in np.linspace(0, ticks, FRAMES, dtype=int):
        for loop, layers in views:
            lines = lines_of(loop, loop.log[min(tick, len(loop.log) - 1)])
            for layer, segments in zip(layers, lines, strict=True):
                layer.set_segments(segments)
        canvas.draw()  # type: ignore[no-untyped-call]
        pictures.append(Image.fromarray(np.array(canvas.buffer_rgba())[..., :3]))  # type: ignore[no-untyped-call]
    palette = pictures[-1].quantize(32)
    first, *rest = (p.quantize(palette=palette, dither=Image.Dither.NONE) for p in pictures)
    duration = 1000 * PERIOD * ticks / FRAMES
    first.save(path, save_all=True, append_images=rest, duration=duration, loop=0)
