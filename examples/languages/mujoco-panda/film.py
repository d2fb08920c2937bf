"""An animation of MuJoCo's shapes, drawn by matplotlib, so that it needs no display and no GPU."""

import itertools

import mujoco
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from PIL import Image
from plant import FLOOR, PERIOD, TABLE_TOP, Array, Plant

TICKS_PER_FRAME, SPEED = 320, 4
TURN, TILT = np.radians(-35), np.radians(28)
RIGHT = np.array([-np.sin(TURN), np.cos(TURN), 0])
TOWARD = np.array([np.cos(TURN) * np.cos(TILT), np.sin(TURN) * np.cos(TILT), np.sin(TILT)])
SCREEN = np.array([RIGHT, np.cross(TOWARD, RIGHT)]).T
LIGHT = np.array([0.5, -0.2, 0.84])


def box_faces() -> Array:
    """The six faces of a cube of half size 1, counterclockwise from outside."""
    top = np.array([[-1.0, -1, 1], [1, -1, 1], [1, 1, 1], [-1, 1, 1]])
    return np.array([np.roll(face, i, axis=1) for face in (top, -top[::-1]) for i in range(3)])


def faces_of(model: mujoco.MjModel, geom: int) -> Array:
    if model.geom_type[geom] != mujoco.mjtGeom.mjGEOM_MESH:
        return np.array(box_faces() * model.geom_size[geom])
    mesh = model.geom_dataid[geom]
    corners = model.mesh_face[model.mesh_faceadr[mesh] :][: model.mesh_facenum[mesh]]
    return np.array(model.mesh_vert[model.mesh_vertadr[mesh] + corners], dtype=float)


class Film:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.shapes = [faces_of(plant.model, geom) for geom in range(plant.model.ngeom)]
        self.rows: list[list[float]] = []
        self.frames: list[tuple[int, str, Array, Array]] = []

    def record(self, phase: str, error: float) -> None:
        data = self.plant.data
        if len(self.rows) % TICKS_PER_FRAME == 0:
            places = data.geom_xpos.copy(), data.geom_xmat.reshape(-1, 3, 3).copy()
            self.frames.append((len(self.rows), phase, *places))
        self.rows.append([data.time, error, self.plant.force[2], *self.plant.tool])

    def paint(self, polygons: PolyCollection, positions: Array, rotations: Array) -> None:
        """The shapes are convex, so their front faces go down from the hindmost shape on."""
        outlines, colors = [], []
        beneath = positions[:, 2] < TABLE_TOP - 0.02
        for geom in np.lexsort((positions @ TOWARD, positions[:, 2] > TABLE_TOP, ~beneath)):
            faces = self.shapes[geom] @ rotations[geom].T + positions[geom]
            normals = np.cross(faces[:, 1] - faces[:, 0], faces[:, 2] - faces[:, 0])
            front = normals @ TOWARD > 0
            light = normals[front] @ LIGHT / np.linalg.norm(normals[front], axis=1)
            outlines += list(faces[front] @ SCREEN)
            colors += list(np.outer(0.6 + 0.35 * light, self.plant.model.geom_rgba[geom, :3]))
        polygons.set_verts(outlines)
        polygons.set_color(colors)

    def save(self, path: str) -> None:
        log = np.array(self.rows)
        figure = Figure(figsize=(9, 4.2), dpi=100)
        canvas = FigureCanvasAgg(figure)
        view = figure.add_axes(
            (0, 0, 0.66, 0.93), aspect="equal", xlim=(-1.1, 2.7), ylim=(-1.3, 1.5)
        )
        view.set_axis_off()
        for x, y in itertools.product(np.arange(-1.5, 1.5, 0.5), np.arange(-1.5, 2.5, 0.5)):
            tile = np.array([[x, y, FLOOR]]) + 0.5 * np.array(
                [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]
            )
            view.fill(*(tile @ SCREEN).T, color="0.97" if (x + y) % 1 else "0.93", zorder=0)
        polygons = PolyCollection([], linewidths=0.3)
        view.add_collection(polygons)
        (trail,) = view.plot([], [], color="#d9480f", linewidth=1)
        caption = figure.text(0.02, 0.94, "", fontsize=11)

        cursors = []
        for column, bottom, title in ((1, 0.6, "Error of the tool (mm)"), (2, 0.11, "Force (N)")):
            axes = figure.add_axes((0.72, bottom, 0.26, 0.32))
            axes.plot(log[:, 0], log[:, column], color="#0b6fb8", linewidth=1)
            axes.set_title(title, loc="left", fontsize=10)
            axes.spines[["top", "right"]].set_visible(False)
            axes.set_xlim(0, log[-1, 0])
            cursors.append(axes.axvline(0, color="#d9480f", linewidth=1))
        axes.axhspan(9, 11, color="0.9", zorder=0)
        axes.set_xlabel("time (s)")

        pictures = []
        for tick, phase, positions, rotations in self.frames:
            self.paint(polygons, positions, rotations)
            trail.set_data(*(log[: tick + 1 : 40, 3:] @ SCREEN).T)
            caption.set_text(f"A Panda in MuJoCo, at {SPEED}× speed: {phase}")
            for cursor in cursors:
                cursor.set_xdata([log[tick, 0]] * 2)
            canvas.draw()  # type: ignore[no-untyped-call]
            pictures.append(Image.fromarray(np.array(canvas.buffer_rgba())[..., :3]))  # type: ignore[no-untyped-call]
        palette = pictures[-1].quantize(128, Image.Quantize.MAXCOVERAGE)
        first, *rest = (p.quantize(palette=palette, dither=Image.Dither.NONE) for p in pictures)
        duration = 1000 * TICKS_PER_FRAME * PERIOD / SPEED
        first.save(path, save_all=True, append_images=rest, duration=duration, loop=0)
