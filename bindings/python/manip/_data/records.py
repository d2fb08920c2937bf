"""A log as evenly sampled records, cut at its gaps, and their derivatives."""

from dataclasses import dataclass

import numpy as np
from manip._common import Array, InputError, Mask
from manip._data.log import Log, Series
from scipy.interpolate import CubicSpline
from scipy.signal import oaconvolve

MIN_PERIOD = 1e-3  # s; faster logs are averaged down, as the fit gains nothing from them
MAX_PERIOD = 0.25  # s
BRIDGED = 0.025  # s; a quarter of a cycle at the default cutoff
MAX_SAMPLES = 20_000_000


@dataclass
class Record:
    times: Array
    q: Array
    tau: Array


def gaps_of(series: Series) -> tuple[Mask, float]:
    """Which steps are gaps, and the mean of the others. Messages may come in bursts."""
    steps = np.diff(series.times)
    is_gap = steps > max(BRIDGED, 3.5 * np.quantile(steps, 0.9))
    return is_gap, float(steps[~is_gap].mean())


def spans(all_series: list[Series]) -> list[tuple[float, float]]:
    """The stretches of time in which no column has a gap."""
    start = max(series.times[0] for series in all_series)
    end = min(series.times[-1] for series in all_series)
    gaps = sorted(
        (series.times[k], series.times[k + 1])
        for series in all_series
        for k in np.flatnonzero(gaps_of(series)[0])
    )
    found = []
    for first, last in [*gaps, (end, end)]:
        if min(first, end) > start:
            found.append((start, min(first, end)))
        start = max(start, last)
    return found


def smooth_values(series: Series, times: Array, period: float) -> Array:
    """By a cubic, whose second derivative holds. Knots that nearly coincide would make it ring."""
    first = max(int(np.searchsorted(series.times, times[0], "right")) - 1, 0)
    last = int(np.searchsorted(series.times, times[-1])) + 1
    knots, values = series.times[first:last], series.values[first:last]
    kept = np.append(True, np.diff(knots) > 0.1 * period)
    if kept.sum() < 2:
        return np.interp(times, knots, values)
    return np.asarray(CubicSpline(knots[kept], values[kept])(times))


def resample(
    log: Log, joints: list[str], efforts: dict[str, Series], held: bool
) -> tuple[list[Record], float]:
    """The records and their period. A joint without efforts gets zeros."""
    positions = [log.positions[joint] for joint in joints]
    all_series = [*positions, *efforts.values()]
    for joint, series in [*zip(joints, positions, strict=True), *efforts.items()]:
        if len(series.times) < 20:
            raise InputError(f"{log.path} is too short: it has under 20 samples of '{joint}'")
    step = min(gaps_of(series)[1] for series in positions)
    if step > MAX_PERIOD:
        raise InputError(
            f"{log.path} has a sample every {step:.3g} s, which is too slow; if the time is not in "
            "seconds, call its column 'time [ms]', 'time [us]' or 'time [ns]'"
        )
    block = max(round(MIN_PERIOD / step), 1)
    counts = [
        (start, int((end - start) / step + 1.001) // block) for start, end in spans(all_series)
    ]
    if block * sum(count for _, count in counts) > MAX_SAMPLES:
        raise InputError(f"{log.path} spans more than the limit of {MAX_SAMPLES:,} samples")
    # A command that holds for a step acts, on average, half a step after its time.
    delays = {joint: held * gaps_of(series)[1] / 2 for joint, series in efforts.items()}
    records = []
    for start, count in counts:
        if count < 2:
            continue
        times = start + step * np.arange(count * block)
        q = [smooth_values(series, times, step) for series in positions]
        tau = [
            np.interp(times - delays[joint], efforts[joint].times, efforts[joint].values)
            if joint in efforts
            else np.zeros(len(times))
            for joint in joints
        ]
        means = (np.reshape(x, (-1, count, block)).mean(axis=2).T for x in (times, q, tau))
        times, q_means, tau_means = means
        records.append(Record(times[:, 0], q_means, tau_means))
    return records, step * block


def half_window(period: float, cutoff: float) -> int:
    return max(round(1.29 / (cutoff * period)) - 1, 4)


def derivatives(q: Array, period: float, cutoff: float) -> tuple[Array, Array]:
    """v and a by the identifier's filter, a tapered Savitzky-Golay one of degree 7. Half a window
    is lost at each end."""
    half = half_window(period, cutoff)
    x, span = np.arange(-half, half + 1) / (half + 1), (half + 1) * period
    root = (1 - x**2) ** 1.5
    weights = np.linalg.pinv(root[:, None] * np.vander(x, 8, increasing=True)) * root
    v, a = (oaconvolve(q - q[0], weights[k, ::-1, None], "valid", axes=0) for k in (1, 2))
    return v / span, 2 * a / span**2
