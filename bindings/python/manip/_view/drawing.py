"""A robot in viser's scene: a node for each frame, with its shapes, axes and name."""

from typing import Any

import manip
import numpy as np
import trimesh
import viser
from manip._common import Array, printable
from manip._robot.shapes import Shape
from manip._view.meshes import triangles

GREY, ORANGE = [0.62, 0.66, 0.72, 1.0], [1.0, 0.55, 0.1, 0.45]
LAYERS = ("Meshes", "Collision shapes", "Frames", "Frame names")


def place(node: Any, pose: Array) -> None:
    node.position, quaternion = manip.pose_to_quaternion(pose)
    node.wxyz = np.roll(quaternion, 1)


class Drawing:
    """Nodes are named by numbers, since a slash in a link's name would nest them."""

    def __init__(self, scene: viser.SceneApi, model: manip.Model) -> None:
        self._scene, self._model = scene, model
        self._state = manip.State(model)
        self._nodes = [scene.add_frame(f"/robot/{i}", False) for i in range(model.frame_count)]
        self._poses = np.zeros((model.frame_count, 4, 4))
        self._corners = [[np.array([0.0, 0, 0, 1])] for _ in self._nodes]
        self.layers: dict[str, list[Any]] = {name: [] for name in LAYERS}
        self.warnings: list[str] = []

    def add_shape(self, shape: Shape, collides: bool, is_solid: bool, prefers_color: bool) -> None:
        """A mesh's own materials win over the shape's colour, unless that is preferred."""
        frame = self._model.find_frame(shape.link)
        layer = self.layers[LAYERS[collides]]
        try:
            parts = triangles(shape, as_hull=collides)
        except Exception as error:  # each format's reader has its own
            self.warnings.append(f"{shape.mesh or shape.link} cannot be shown: {error}")
            return
        *rgb, opacity = shape.color or (GREY if is_solid else ORANGE)
        for part in parts:
            name = f"/robot/{frame}/{'collision' if collides else 'visual'} {len(layer)}"
            self._corners[frame] += [np.append(corner, 1) for corner in part.bounds]
            if part.visual.kind and not (prefers_color and shape.color):
                layer.append(self._scene.add_mesh_trimesh(name, part))
                continue
            if len(part.faces) < 20_000:  # the creases of finer meshes do not show
                part = trimesh.graph.smooth_shade(part, np.radians(35), None)
            layer.append(
                self._scene.add_mesh_simple(
                    name,
                    part.vertices,
                    part.faces,
                    color=tuple(round(255 * value) for value in rgb),
                    opacity=None if opacity == 1 else opacity,
                    flat_shading=len(part.faces) >= 20_000,
                )
            )

    def add_frames(self, size: float) -> None:
        for i, name in enumerate(self._model.frame_names):
            axes = self._scene.add_frame(
                f"/robot/{i}/axes", axes_length=0.12 * size, axes_radius=0.004 * size, visible=False
            )
            self.layers["Frames"].append(axes)
            label = self._scene.add_label(f"/robot/{i}/name", printable(name), visible=False)
            self.layers["Frame names"].append(label)

    def show_layer(self, layer: str, visible: bool) -> None:
        for node in self.layers[layer]:
            node.visible = visible

    def move(self, q: Array) -> None:
        self._state.set(q)
        for frame, node in enumerate(self._nodes):
            pose = self._state.frame_pose(frame)
            if np.any(pose != self._poses[frame]):
                self._poses[frame] = pose
                place(node, pose)

    def pose(self, frame: str) -> Array:
        return np.array(self._poses[self._model.find_frame(frame)])

    def extent(self) -> tuple[Array, float]:
        """The middle and the diagonal of a box around the robot as it stands."""
        pairs = zip(self._poses, self._corners, strict=True)
        points = np.vstack([np.array(corners) @ pose[:3].T for pose, corners in pairs])
        low, high = points.min(axis=0), points.max(axis=0)
        return (low + high) / 2, max(float(np.linalg.norm(high - low)), 0.1)
