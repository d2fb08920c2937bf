"""Taking out of a log what the robot never did: repeated samples, and dropouts."""

from pathlib import Path

import numpy as np
from manip._common import Array, Mask, listed, on_lines, warn
from manip._data.log import Series
from numpy.typing import NDArray
from scipy.ndimage import median_filter
from scipy.signal import savgol_filter

Columns = dict[str, Series]  # by joint
MIN_DROPOUT = 0.01  # rad or m; above the noise and the resolution of an encoder


def moving_runs(jumps: Array) -> Mask:
    """Of the runs of equal rows between `jumps`, those that the joints enter and leave alike."""
    return np.asarray(np.sum(jumps[:-1] * jumps[1:], axis=1) > 0)


def resolution(jumps: Array) -> float:
    """The sum of each joint's least step."""
    return float(sum(sizes[sizes > 0].min() for sizes in np.abs(jumps.T) if sizes.any()))


def shows_repeats(jumps: Array, repeated: Mask, has_fresh_efforts: bool) -> bool:
    """A slow joint on a coarse encoder repeats its position too, and noise does by chance. Neither
    does so often together with the efforts, nor in the midst of fast and steady motion."""
    sizes, moving = np.abs(jumps).sum(axis=1), moving_runs(jumps)
    if moving.sum() < 20:
        return False
    if has_fresh_efforts and repeated[moving].mean() > 0.3:
        return True
    least = np.minimum(sizes[:-1], sizes[1:])
    fast = moving & (least > 4 * resolution(jumps)) & (least >= np.median(least))
    if repeated[fast].sum() < 5:
        return False
    is_steady = np.median(np.abs(np.diff(sizes))[fast] / least[fast]) < 0.25
    return bool(is_steady or repeated[fast].mean() > 0.3)


def published(times: Array, q: Array, tau: Array) -> tuple[NDArray[np.intp], Array] | None:
    """The rows that the robot published, and when; or None if that is all of them.

    Of equal rows only the first is new, unless the robot rests: then it goes on publishing.
    """
    starts = np.flatnonzero(np.append(True, np.diff(np.hstack([q, tau]), axis=0).any(axis=1)))
    if len(starts) < 20 or len(starts) == len(times):
        return None
    jumps, repeated = np.diff(q[starts], axis=0), np.diff(starts) > 1
    has_fresh_efforts = np.diff(tau[starts], axis=0).any(axis=1).mean() > 0.9
    if not shows_repeats(jumps, repeated[1:], bool(has_fresh_efforts)):
        return None
    step, durations = np.median(np.diff(times)), np.diff(times[starts], append=times[-1])
    usual = durations[1:-1][moving_runs(jumps)]
    period = usual[usual < np.median(usual) + 1.5 * step].mean()

    # The step after a lost message is longer than the next ones, and that after a rest shorter.
    sizes = np.abs(jumps).sum(axis=1)
    later = np.pad(sizes, (0, 2), "edge")
    expected = np.minimum(later[1:-1], later[2:]) + resolution(jumps)
    stalled = np.append(repeated & (sizes > 1.2 * expected), False)
    is_long = stalled | (durations > period + 1.01 * step)
    counts = np.where(is_long, np.maximum(np.round(durations / period), 1), 1).astype(int)
    runs = np.repeat(np.arange(len(starts)), counts)
    places = np.arange(len(runs)) - (np.cumsum(counts) - counts)[runs]
    seen = times[starts][runs] + places * (durations / counts)[runs]
    # The logger sees each message up to one of its steps late, and the robot's clock is even.
    even = savgol_filter(seen, min(101, len(seen) - 1 | 1), 1)
    clock = seen + np.clip(even - seen, -0.49 * step, 0.49 * step)
    kept = ((places == 0) | ~stalled[runs]) & (clock > np.append(-np.inf, clock[:-1]))
    return starts[runs][kept], clock[kept]


def drop_repeats(path: Path, positions: Columns, efforts: Columns) -> None:
    """Of a logger that is faster than the robot. Whole rows may repeat, or one joint's columns."""
    groups = [(list(positions), True)]
    groups += [([joint], with_effort) for with_effort in (True, False) for joint in positions]
    found: set[str] = set()
    for joints, with_efforts in groups:
        times = positions[joints[0]].times
        if not all(np.array_equal(positions[joint].times, times) for joint in joints):
            continue
        members = [(positions, joint) for joint in joints] + [
            (efforts, joint)
            for joint in joints
            if with_efforts and joint in efforts and np.array_equal(efforts[joint].times, times)
        ]
        values = np.transpose([columns[joint].values for columns, joint in members])
        if fresh := published(times, values[:, : len(joints)], values[:, len(joints) :]):
            found.update(joints)
            for columns, joint in members:
                columns[joint] = columns[joint].take(fresh[0])
                columns[joint].times = fresh[1]
    if found:
        names = listed(joint for joint in positions if joint in found)
        warn(f"{path} repeats samples of {names} while they move; each is used once")


def drop_dropouts(path: Path, columns: Columns, quantity: str) -> None:
    """Up to three cells in a row that leave their neighbours' course, and come back to it."""
    for joint, series in columns.items():
        values = series.values
        if len(values) < 20:
            continue
        if quantity == "position":
            steps = np.abs(np.diff(values, prepend=values[0]))
            bound = np.maximum(8 * median_filter(steps, 31, mode="reflect"), MIN_DROPOUT)
        else:  # an effort may jump, though not by several times its range
            bound = 3 * np.ptp(np.quantile(values, [0.01, 0.99])) or np.inf
        is_off = np.abs(values - median_filter(values, 7, mode="nearest")) > bound
        if is_off.any():
            lines = on_lines(np.unique(series.lines[is_off]))
            warn(f"{path}: the {quantity} of '{joint}' jumps and returns {lines}; that is left out")
            columns[joint] = series.take(~is_off)
