"""A hand that leads a UR5's tool, and the tracker that sees it. Nothing here knows of libmanip."""

import mujoco
import numpy as np
from plants import UR5, Array, PositionArm

# The seconds at which each phase starts, and the run ends.
PHASES = {"moving": 0, "jump": 4, "singularity": 6, "out of reach": 14, "back": 20, "end": 26}
RATE, NOISE, ANGULAR_NOISE = 60, 0.001, np.radians(0.3)
DROPOUT, DROPOUTS = 0.15, (2.0, 7.0, 15.5)
JUMP = np.array([0, 0.15, 0])


def ease(t: float, start: float, end: float) -> float:
    """From 0 to 1 between two times."""
    return float(1 - np.cos(np.pi * np.clip((t - start) / (end - start), 0, 1))) / 2


def turn(vector: Array) -> Array:
    quaternion, rotation = np.array([1.0, 0, 0, 0]), np.zeros(9)
    mujoco.mju_quatIntegrate(quaternion, vector, 1)
    mujoco.mju_quat2Mat(rotation, quaternion)
    return rotation.reshape(3, 3)


class Hand:
    """Its true pose, and the tracker's last reading of that."""

    def __init__(self, seed: int) -> None:
        self.arm = PositionArm(UR5, 1)
        self.random = np.random.default_rng(seed)
        self.frame, self.reading = -1, self.arm.pose

    def pose(self, t: float) -> Array:
        pose = self.arm.pose.copy()
        if t < PHASES["jump"]:
            pose[:3, 3] += 0.1 * np.sin(np.pi * t / 4) * np.sin(np.array([2, 3, 2.5]) * t)
        elif t < PHASES["singularity"]:
            pose[:3, 3] += JUMP * (t < 5)
        elif t < PHASES["out of reach"]:
            # The wrist bends through its singularity and back, but 1° to the side of it.
            bend = ease(t, 6, 10) - ease(t, 10, 14)
            q = np.array(UR5.posture, dtype=float)
            q[4] += bend * (0.6 - q[4])
            pose = self.arm.pose_at(q)
            pose[:3, :3] = turn(np.array([0, 0, np.radians(1) * ease(bend, 0, 0.5)])) @ pose[:3, :3]
        else:
            pose[:3, 3] += np.array([0.6, 0.2, 0.1]) * (ease(t, 14, 16.5) - ease(t, 17.5, 20))
        return pose

    def track(self, t: float) -> Array:
        frame = int(t * RATE)
        if frame > self.frame and not any(0 <= t - start < DROPOUT for start in DROPOUTS):
            self.frame, self.reading = frame, self.pose(frame / RATE)
            self.reading[:3, 3] += self.random.normal(0, NOISE, 3)
            noise = turn(self.random.normal(0, ANGULAR_NOISE, 3))
            self.reading[:3, :3] = noise @ self.reading[:3, :3]
        return self.reading
