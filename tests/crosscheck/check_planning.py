"""Plans the MotionBenchMaker problems of MANIP_OUTSIDE_DATA, and has coal judge them on the hulls.

Every problem whose ends coal finds free must be solved, and no path may collide at steps of 5 mrad.
"""

import json
import os
import sys
from itertools import pairwise
from multiprocessing import Pool
from pathlib import Path

import manip
import numpy as np
from coal_robot import CoalRobot, add_problem

FOLDER = Path(os.environ.get("MANIP_OUTSIDE_DATA", "")) / "planning"
STEP, ALLOWED_LENGTH = 0.005, 1.05


def samples(path):
    for a, b in pairwise(path):
        yield from np.linspace(a, b, 2 + int(np.linalg.norm(b - a) / STEP))


def judge(name):
    urdf, srdf = FOLDER / name / f"{name}.urdf", FOLDER / name / f"{name}.srdf"
    scene = manip.Scene(manip.Model.load(urdf), srdf=srdf)
    planner, peer = manip.Planner(scene), CoalRobot(urdf, srdf, FOLDER / name)
    problems = json.loads((FOLDER / name / "problems.json").read_text())["problems"]
    free, faults, lengths = 0, [], []
    for index, problem in enumerate(problems):
        added, obstacles = add_problem(scene, problem)
        peer.set_obstacles(obstacles)
        ends = np.array([problem["start"], problem["goal"]])
        is_free = not any(map(peer.collides, ends))
        free += is_free
        try:
            path = planner.solve(*ends)
            if not np.array_equal(path[[0, -1]], ends) or any(map(peer.collides, samples(path))):
                faults.append(f"{index}: the path collides, or has other ends")
            if problem["vamp"].get("solved"):
                lengths.append((planner.describe().length, problem["vamp"]["length"]))
        except manip.Error as error:
            faults += [f"{index}: {error}"] * is_free
        for obstacle in added:
            scene.remove(obstacle)
    ours, theirs = np.mean(lengths, axis=0)
    print(f"{name}: {free} problems have free ends, with {len(faults)} faults;", end=" ")
    print(f"mean length {ours:.2f}, VAMP's {theirs:.2f}", *faults, sep="\n  ", flush=True)
    return not faults and ours <= ALLOWED_LENGTH * theirs


if __name__ == "__main__":
    if not FOLDER.is_dir():
        print("Left out: MANIP_OUTSIDE_DATA names no folder that has planning/.")
        sys.exit()
    with Pool() as pool:
        sys.exit(int(not all(pool.map(judge, ["fetch", "ur5", "panda"], chunksize=1))))
