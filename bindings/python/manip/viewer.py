"""A robot in a browser. It needs `pip install "libmanip[tools]"`."""

import contextlib
import os
import threading
import time
from collections.abc import Callable, Mapping
from typing import Any

import manip
import numpy as np
from manip._common import INSTALL, Array, printable
from manip._robot.coordinates import carriers, first_joint, joint_names, q_index, slides
from manip._robot.robot import Robot, check_search_path
from manip._robot.shapes import Shapes, collision_shapes, visual_shapes
from manip._view.follower import Follower
from numpy.typing import ArrayLike

try:
    from manip._view.drawing import LAYERS, Drawing, place
    from manip._view.server import LOOPBACK, LocalServer
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        f"manip.viewer needs {error.name}: {INSTALL}", name=error.name
    ) from None

__all__ = ["Viewer"]

_TICK = 1 / 30  # s
_SPEEDS = {"0.1 x": 0.1, "0.25 x": 0.25, "1 x": 1.0, "4 x": 4.0}


class Viewer:
    """Serves a page that shows a robot, to this machine only, from a thread of its own.

    Args:
        robot: A URDF, xacro or MJCF file, or a model. A model has only its collision shapes.
        visuals: For a model, the file whose meshes to show on the links of the same names.
        frame: The one that has the handle. By default the end of the longest chain.
        port: The first to try; 0 for any that is free.
        search_path: Where to look first for packages and meshes, with colons between them.
        arguments: Those of a xacro file.

    Attributes:
        url: The page's address.
        model: The one whose q show() and replay() take.
        warnings: What cannot be shown, such as missing meshes.
        server: The `viser.ViserServer`, for adding things of your own.
    """

    def __init__(
        self,
        robot: str | os.PathLike[str] | manip.Model,
        *,
        visuals: str | os.PathLike[str] | None = None,
        frame: str | None = None,
        port: int = 8080,
        search_path: str | None = None,
        arguments: Mapping[str, str] | None = None,
    ) -> None:
        check_search_path(search_path)
        source = visuals if isinstance(robot, manip.Model) else robot
        file = (
            source
            if source is None or isinstance(source, Robot)
            else Robot(source, arguments, search_path)
        )
        self.model: manip.Model = robot if isinstance(robot, manip.Model) else file.model  # type: ignore[union-attr]
        frames = self._movable_frames(frame)
        seen = visual_shapes(file) if file else Shapes(None)
        folder = file.folder if file and file.model.shape_count == self.model.shape_count else None
        solid = collision_shapes(self.model, file.search_path if file else search_path, folder)
        self._lock, self._closed = threading.RLock(), threading.Event()
        self._q = self._drawn = self.model.configuration_neutral()
        self._follower: Follower | None = None
        self._motion: tuple[Array, Array] | None = None
        self._replay_controls: list[Any] = []
        self._clock = 0.0

        self.server = LocalServer(port)
        self.url = f"http://{LOOPBACK}:{self.server.get_port()}"
        self._drawing = Drawing(self.server.scene, self.model)
        size = self._draw(seen, solid, bool(file and file.is_mjcf))
        self.warnings = (
            seen.problems("visual") + solid.problems("collision") + self._drawing.warnings
        )
        self._add_layer_switches()
        self._replay_folder = self.server.gui.add_folder("Replay", visible=False)
        self._add_handle(frames, size)
        self._add_sliders()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def q(self) -> Array:
        """The configuration, wherever show(), the sliders, the handle or a replay have put it."""
        with self._lock:
            return self._q.copy()

    def show(self, q: ArrayLike) -> None:
        """Moves the robot. It returns at once, and the page gets the latest q 30 times a second."""
        checked = self._checked(np.array(q, dtype=float)[None])[0]
        with self._lock:
            self._take_over()
            self._q = checked

    def replay(self, times: ArrayLike, q: ArrayLike) -> None:
        """Plays the rows of `q` (count x nq) at their `times` (count) in s, over and over."""
        rows, clock = self._checked(np.array(q, dtype=float)), np.array(times, dtype=float)
        if (
            clock.shape != (len(rows),)
            or not np.isfinite(clock).all()
            or np.any(np.diff(clock) < 0)
        ):
            raise ValueError("times needs a finite number for each row of q, in rising order")
        gui, duration = self.server.gui, max(float(clock[-1] - clock[0]), 1e-3)
        with self._lock, self._replay_folder:
            self._take_over()
            for control in self._replay_controls:
                control.remove()
            self._play = gui.add_checkbox("Play", True)
            self._time = gui.add_slider("Time (s)", 0.0, duration, 1e-3, 0.0, marks=())
            self._speed = gui.add_dropdown("Speed", list(_SPEEDS), initial_value="1 x")
            self._replay_controls = [self._play, self._time, self._speed]
            self._on_user(self._time, self._seek)
            self._motion = clock - clock[0], rows
            self._set_clock(0)
        self._replay_folder.visible = True

    def wait(self) -> None:
        """Blocks until Ctrl-C or close()."""
        with contextlib.suppress(KeyboardInterrupt):
            self._closed.wait()

    def close(self) -> None:
        if not self._closed.is_set():
            self._closed.set()
            self._thread.join()
            self.server.stop()

    def __enter__(self) -> "Viewer":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _checked(self, rows: Array) -> Array:
        if rows.ndim != 2 or rows.shape[1] != self.model.nq or len(rows) == 0:
            raise ValueError(f"a q needs {self.model.nq} numbers")
        if not np.all(np.abs(rows) <= 1e15):
            raise ValueError("q is not finite")
        if first_joint(self.model) and np.any(np.linalg.norm(rows[:, 3:7], axis=1) < 0.5):
            raise ValueError("the base's quaternion is not of unit length")
        return rows

    def _movable_frames(self, wanted: str | None) -> list[str]:
        """Those that a joint moves, with the handle's first."""
        model, joints = self.model, set(joint_names(self.model))
        counts = [len(chain & joints) for chain in carriers(model)]
        order = sorted(range(model.frame_count), key=lambda frame: (-counts[frame], -frame))
        frames = [model.frame_name(frame) for frame in order if counts[frame]]
        if wanted is not None and not counts[model.find_frame(wanted)]:
            raise manip.Error(f"no joint moves the frame '{wanted}'")
        return sorted(frames, key=lambda name: name != wanted)

    def _draw(self, seen: Shapes, solid: Shapes, is_mjcf: bool) -> float:
        """Returns the robot's size."""
        drawing, links = self._drawing, set(self.model.frame_names)
        for shape in seen.found:
            if shape.link in links:
                drawing.add_shape(shape, collides=False, is_solid=True, prefers_color=is_mjcf)
        for shape in solid.found:
            drawing.add_shape(shape, True, not drawing.layers["Meshes"], prefers_color=True)
        drawing.move(self._q)
        middle, size = drawing.extent()
        drawing.add_frames(size)
        self.server.scene.add_grid("/ground", 4 * size, 4 * size, cell_size=0.1, section_size=0.5)
        self.server.initial_camera.look_at = middle
        self.server.initial_camera.position = middle + size * np.array([0.55, -0.95, 0.35])
        return size

    def _on_user(self, control: Any, action: Callable[[], None]) -> None:
        """viser also calls back for the values that are set here."""

        def call(event: Any) -> None:
            if event.client_id is not None:
                with self._lock:
                    action()

        control.on_update(call)

    def _add_layer_switches(self) -> None:
        drawing = self._drawing
        first = next(layer for layer in LAYERS if drawing.layers[layer])

        def add(layer: str) -> None:
            box = self.server.gui.add_checkbox(
                layer, layer == first, disabled=not drawing.layers[layer]
            )
            drawing.show_layer(layer, box.value)
            self._on_user(box, lambda: drawing.show_layer(layer, box.value))

        with self.server.gui.add_folder("Show"):
            for layer in LAYERS:
                add(layer)

    # Names go only into labels and options, which viser shows as plain text.

    def _add_handle(self, frames: list[str], size: float) -> None:
        self._handle: Any = None
        if not frames:
            return
        self._frames = {printable(name): name for name in frames}
        with self.server.gui.add_folder("Handle"):
            box = self.server.gui.add_checkbox("Show handle", True)
            self._frame = self.server.gui.add_dropdown("Frame", list(self._frames))
            self._status = self.server.gui.add_text("Distance", "", disabled=True)
        self._handle = self.server.scene.add_transform_controls(
            "/handle", 0.2 * size, line_width=4, depth_test=False
        )
        self._on_user(box, lambda: setattr(self._handle, "visible", box.value))
        self._on_user(self._frame, self._release_handle)
        self._on_user(self._handle, self._follow)
        self._release_handle()

    def _add_sliders(self) -> None:
        model, self._sliders = self.model, dict[int, Any]()
        lower, upper = model.limits()[:2]

        def add(name: str) -> None:
            index, place = model.find_coordinate(name), q_index(model, name)
            start = self._q[place]
            reach = (2 if slides(model, name) else np.pi) * (
                1 if upper[index] - lower[index] > 20 else 10
            )
            low, high = max(lower[index], start - reach), min(upper[index], start + reach)
            slider = self._sliders[place] = self.server.gui.add_slider(
                printable(name), float(low), float(high), 1e-3, float(start), marks=()
            )
            self._on_user(
                slider, lambda: self._set_joint(place, float(np.clip(slider.value, low, high)))
            )

        with self.server.gui.add_folder("Joints"):
            for name in joint_names(model):
                add(name)

    def _take_over(self) -> None:
        """Only one thing moves the robot at a time."""
        self._follower = None
        if self._motion and self._play.value:
            self._play.value = False

    def _set_joint(self, place: int, position: float) -> None:
        self._take_over()
        self._q = self._q.copy()
        self._q[place] = position

    def _seek(self) -> None:
        seconds = self._time.value
        self._take_over()
        self._set_clock(seconds)

    def _set_clock(self, seconds: float) -> None:
        assert self._motion
        times, rows = self._motion
        self._clock = seconds
        self._q = rows[max(int(np.searchsorted(times, seconds + 1e-6, "right")) - 1, 0)]

    def _release_handle(self) -> None:
        self._follower = None
        self._status.value = "0.0 mm"
        place(self._handle, self._drawing.pose(self._frames[self._frame.value]))

    def _follow(self) -> None:
        if not self._follower:
            self._take_over()
            self._follower = Follower(self.model, self._frames[self._frame.value], self._q)

    def _advance(self, seconds: float) -> None:
        if self._motion and self._play.value:
            self._follower = None
            clock = self._clock + seconds * _SPEEDS[self._speed.value]
            self._set_clock(clock if clock <= self._motion[0][-1] else 0)
            self._time.value = round(self._clock, 3)
        elif self._follower:
            turn = np.roll(self._handle.wxyz, -1)
            try:
                target = manip.pose_from_quaternion(
                    self._handle.position, turn / np.linalg.norm(turn)
                )
                self._q = self._follower.advance(target, min(seconds, 0.2))
            except manip.Error as error:
                self._follower, self._status.value = None, printable(error)

    def _redraw(self) -> None:
        moved = np.abs(self._q - self._drawn).max(initial=0) > 1e-7
        if moved:
            self._drawn = self._q
            self._drawing.move(self._q)
            for place, slider in self._sliders.items():
                if abs(slider.value - self._q[place]) > 5e-4:
                    slider.value = round(float(self._q[place]), 3)
        if self._follower:
            pose = self._drawing.pose(self._frames[self._frame.value])
            text = f"{1000 * np.linalg.norm(pose[:3, 3] - self._handle.position):.1f} mm"
            if text != self._status.value:
                self._status.value = text
        elif moved and self._handle:
            self._release_handle()

    def _run(self) -> None:
        last = time.monotonic()
        while not self._closed.wait(_TICK):
            now = time.monotonic()
            with self._lock, self.server.atomic():
                self._advance(now - last)
                self._redraw()
            last = now
