"""The true robots, which are MuJoCo's, and the tables that are measured on them."""

import os
import re
from pathlib import Path

import mujoco
import numpy as np

ROOT = Path(__file__).parents[2]
OUTSIDE = Path(folder) if (folder := os.environ.get("MANIP_OUTSIDE_DATA")) else None
JOINTS = ["pan", "shoulder", "elbow"]
VISCOUS, COULOMB, ARMATURE = np.array([[0.9, 0.7, 0.3], [0.8, 0.35, 0.25], [0.06, 0.04, 0.03]])


def in_mujoco(path):
    if path.suffix == ".xml":
        return mujoco.MjModel.from_xml_path(str(path))
    text = re.sub(r"<(visual|collision)>.*?</\1>", "", path.read_text("utf-8"), flags=re.S)
    return mujoco.MjModel.from_xml_string(text)


def heavier(path):
    """The last link has 30 % more mass than in the file, 1 cm further out."""
    plant = in_mujoco(path)
    plant.body_mass[-1] *= 1.3
    plant.body_ipos[-1, 0] += 0.01
    plant.dof_damping, plant.dof_frictionloss, plant.dof_armature = VISCOUS, COULOMB, ARMATURE
    return plant


def sines(times, phase=0):
    rates = np.array([[1.1, 1.7, 2.3], [3.7, 4.3, 3.1]])[:, None]
    angles, sizes = rates * times[:, None] + phase, np.array([0.8, 0.25])[:, None, None]
    terms = (np.sin(angles), rates * np.cos(angles), -(rates**2) * np.sin(angles))
    return [(sizes * term).sum(axis=0) for term in terms]


def torques(plant, q, v, a):
    data, tau = mujoco.MjData(plant), np.zeros_like(q)
    plant.opt.disableflags |= mujoco.mjtDisableBit.mjDSBL_CONSTRAINT
    for k in range(len(q)):
        data.qpos, data.qvel, data.qacc = q[k], v[k], a[k]
        mujoco.mj_inverse(plant, data)
        tau[k] = data.qfrc_inverse + plant.dof_frictionloss * np.sign(v[k])
    return tau


def log_of(plant, times=None, joints=JOINTS):
    """By the titles of its columns. The torques have 0.01 N m of noise."""
    times = np.arange(0, 12, 0.005) if times is None else times
    q, v, a = sines(times)
    tau = torques(plant, q, v, a) + np.random.default_rng(1).normal(0, 0.01, q.shape)
    columns = {"time": times}
    for quantity, values in (("position", q), ("effort", tau)):
        columns |= {f"{joint}.{quantity}": values[:, i] for i, joint in enumerate(joints)}
    return columns


def as_text(columns, delimiter=","):
    rows = np.transpose(list(columns.values())).tolist()
    cells = [columns, *([repr(x).replace("nan", "") for x in row] for row in rows)]
    return "".join(delimiter.join(row) + "\n" for row in cells)


def save(path, columns):
    path.write_text(as_text(columns), "utf-8")
    return path


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
