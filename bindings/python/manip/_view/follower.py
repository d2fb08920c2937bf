"""The library's controller, which takes a frame to the handle within the joints' limits."""

import manip
import numpy as np
from manip._common import Array
from manip._robot.coordinates import floating_joint

PERIOD = 0.005  # s
MAX_SPEED = 3.0  # rad/s or m/s, for a joint whose file allows more


class Follower:
    """Resolved rate, so that it needs no inertias. The position comes before the orientation, which
    an arm with few joints cannot also keep. A floating base stays where it is."""

    def __init__(self, model: manip.Model, frame: str, q: Array) -> None:
        builder = manip.Builder.from_model(model)
        if base := floating_joint(model):
            builder.lock(base, 0)
        self._model = held = builder.compile()
        lower, upper, speeds, _ = held.limits()
        self._base, self._q = np.split(q.copy(), [model.nq - held.nq])
        self._q = np.clip(self._q, lower, upper)
        self._state, whole = manip.State(held), manip.State(model)
        self._state.set(self._q)
        whole.set(np.append(self._base, self._q))
        self._from_world = self._state.frame_pose(frame) @ manip.pose_invert(
            whole.frame_pose(frame)
        )
        self._controller = manip.Controller(held, law=manip.LAW_RATE, period=PERIOD)
        for index, speed in enumerate(speeds):
            self._controller.set_limit(manip.LIMIT_VELOCITY, index, min(speed, MAX_SPEED))
        self._tasks = [
            self._controller.add_task(frame=frame, axes=axes, priority=priority)
            for priority, axes in enumerate((manip.AXES_POSITION, manip.AXES_ORIENTATION))
        ]

    def advance(self, target: Array, seconds: float) -> Array:
        """The q after so long."""
        for task in self._tasks:
            self._controller.set_target(task, self._from_world @ target)
        for _ in range(max(round(seconds / PERIOD), 1)):
            v = self._controller.step(self._state)
            self._q = self._model.configuration_integrate(self._q, v, PERIOD)
            self._state.set(self._q, v)
        return np.append(self._base, self._q)
