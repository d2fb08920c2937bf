"""Whether a fit of the dynamics can be the file's robot, and if not, the likely cause."""

from dataclasses import dataclass, replace

import manip
import numpy as np
from manip._common import Array, rms
from manip._robot.coordinates import bodies, slides

MAX_MASS_RATIO, MAX_GRAVITY_RATIO = 5, 3  # of the fit to the file, either way


@dataclass
class Samples:
    """Some of the log's, with their derivatives."""

    times: Array
    q: Array
    v: Array
    a: Array
    tau: Array


def predict(model: manip.Model, samples: Samples) -> Array:
    state, torques = manip.State(model), np.zeros_like(samples.tau)
    for tau, q, v, a in zip(torques, samples.q, samples.v, samples.a, strict=True):
        state.set(q, v)
        try:
            tau += state.inverse_dynamics(a)
        except manip.Error as error:
            if error.status != manip.ERROR_NO_INERTIA:
                raise
        tau += state.friction_forces(tau) + state.spring_forces()
    return torques


def gravity(model: manip.Model, samples: Samples) -> Array:
    state, torques = manip.State(model), np.zeros_like(samples.tau)
    try:
        for tau, q in zip(torques, samples.q, strict=True):
            state.set(q)
            tau += state.gravity_forces()
    except manip.Error as error:
        if error.status != manip.ERROR_NO_INERTIA:
            raise
    return torques


def departure(
    model: manip.Model, fitted: manip.Model, samples: Samples, columns: list[int]
) -> str | None:
    """What is many times off the file. A mass that is absent or a placeholder is no measure."""
    tops = bodies(model)
    old, new = (
        np.bincount(tops, [each.frame_inertia(frame)[0] for frame in range(len(tops))])
        for each in (model, fitted)
    )
    moving = [top for top in sorted(set(tops)) if model.frame_parent(top) is not None]
    before, after = (rms(gravity(each, samples)[:, columns]) for each in (model, fitted))
    matters = before > 0 and max(before, after) > 0.1 * rms(samples.tau[:, columns])
    if matters and not 1 / MAX_GRAVITY_RATIO < after / before < MAX_GRAVITY_RATIO:
        return f"the fit's gravity torques are {after / before:.3g} times the file's"
    for top in moving:
        is_known = old[top] > 0.05 * old[moving].mean()
        if is_known and not 1 / MAX_MASS_RATIO < new[top] / old[top] < MAX_MASS_RATIO:
            name = model.frame_name(top)
            return f"the fit gives '{name}' {new[top]:.3g} kg, and the file {old[top]:.3g} kg"
    return None


def likely_cause(model: manip.Model, samples: Samples, columns: list[int]) -> str | None:
    """The mistake, if any, but for which the file itself would explain most of the efforts."""
    from manip._data.joint_columns import DEGREES_HINT

    measured, as_read = samples.tau[:, columns], predict(model, samples)[:, columns]
    turns = [not slides(model, name) for name in model.coordinate_names]

    def with_angles(factor: float) -> Array:
        scale = np.where(turns, factor, 1)
        scaled = replace(samples, q=scale * samples.q, v=scale * samples.v, a=scale * samples.a)
        return predict(model, scaled)[:, columns]

    guesses = {
        f"the angles seem to be in degrees: {DEGREES_HINT}": with_angles(np.pi / 180),
        "the angles seem to be in radians, and were read as degrees": with_angles(180 / np.pi),
    }
    gain = np.sum(measured * as_read) / np.sum(as_read**2) if as_read.any() else 1
    if gain > 2 or 0 < gain < 0.5:
        cause = f"the efforts are {gain:.3g} times what the file predicts"
        advice = "check their unit, the gear ratios and the file's masses"
        guesses[f"{cause}: {advice}{', and that they include gravity' * int(gain < 1)}"] = (
            gain * as_read
        )
    best = min(guesses, key=lambda guess: rms(measured - guesses[guess]))
    left = rms(measured - as_read)
    if rms(measured - guesses[best]) < min(0.5 * rms(measured), 0.75 * left):
        return best
    # What remains without gravity is mostly friction and loads, which the file may not know.
    if rms(measured - as_read + gravity(model, samples)[:, columns]) < 0.5 * left:
        return "the efforts seem to lack gravity, like commands to a robot that adds it itself"
    return None
