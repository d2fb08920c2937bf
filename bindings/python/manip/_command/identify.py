"""Fit inertias, friction and armature to a log, and write the robot's file with them."""

import argparse
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

import manip
import numpy as np
from manip._command import options as shared
from manip._command.output import Output
from manip._command.plausibility import Samples, departure, likely_cause, predict
from manip._common import Array, InputError, Mask, counted, listed, rms, say, warn
from manip._robot import mjcf
from manip._robot.coordinates import carriers, floating_joint, joint_names, q_index, slides
from manip._robot.robot import Robot
from manip._robot.write_dynamics import URDF_ATTRIBUTES, joint_elements, with_dynamics

if TYPE_CHECKING:
    from manip._data.log import Log, Series
    from manip._data.records import Record

KINDS = {
    "inertia": manip.PARAMETERS_INERTIA,
    "armature": manip.PARAMETERS_ARMATURE,
    "coulomb": manip.PARAMETERS_COULOMB,
    "viscous": manip.PARAMETERS_VISCOUS,
    "offset": manip.PARAMETERS_OFFSET,
}
MJCF_FLAGS = {"viscous": ["damper"], "coulomb": ["frictionloss", "constraint"]}
REST_SPEED = 0.01  # rad/s or m/s; a slower joint may be stuck, and its torque tells nothing
LEFT_OUT = 0.2  # of the motion, at its end
COMPARED = 5000  # samples, at most
CHUNK = 1000  # samples for each step of the progress bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("log", metavar="LOG", type=Path, help="time, JOINT.position, JOINT.effort")
    shared.add_fit_options(parser, KINDS)
    parser.add_argument(
        "--cutoff",
        metavar="HZ",
        type=shared.positive,
        default=10.0,
        help="of the filter; keep it three times above the motion (default 10)",
    )
    parser.add_argument(
        "--held-torques",
        action="store_true",
        help="each effort is a command that holds until the next row",
    )
    parser.add_argument(
        "--uncertainty",
        metavar="FRACTION",
        type=shared.positive,
        default=0.5,
        help="how far off the file's values may be, relative to their size (default %(default)s)",
    )


def choose_locks(log: "Log", given: dict[str, float]) -> dict[str, float]:
    """A joint without a column is taken to rest, unless a logged one rides on it."""
    model = shared.locked(log.model, given)
    if base := floating_joint(model):
        raise InputError(f"the base floats; if it was held level, give --lock {base}=0")
    absent = [name for name in joint_names(model) if name not in log.positions]
    chains = carriers(model)
    for name in absent:
        own = [chain for chain in chains if name in chain]
        shared_by_all = set.intersection(*own) if own else set()
        if any(log.positions.keys() & (chain - shared_by_all) for chain in own):
            raise InputError(
                f"{log.path} has no position of '{name}', which carries other joints; add the "
                f"column, or give --lock {name}=POSITION"
            )
    if absent:
        warn(f"{log.path} lacks {listed(absent)}, taken to rest at 0 or the nearest limit")
    neutral = model.configuration_neutral()
    return given | {name: neutral[q_index(model, name)] for name in absent}


def choose_efforts(log: "Log", model: manip.Model) -> dict[str, "Series"]:
    """Drivers that measure no effort publish zeros. A planar base's commands are velocities."""
    joints = joint_names(model)[3 * (model.base == manip.BASE_PLANAR) :]
    given = log.efforts or log.commands
    efforts = {
        joint: given[joint]
        for joint in joints
        if joint in given
        and (given[joint].values.any() or model.describe_coordinate(joint).passive)
    }
    if not any(series.values.any() for series in efforts.values()):
        raise InputError(f"{log.path} has no column JOINT.effort with anything but zeros")
    if not log.efforts:
        warn(f"{log.path} has no efforts, so its commands are taken as torques")
    if unknown := [joint for joint in joints if joint not in efforts]:
        warn(f"{log.path} has no effort for {listed(unknown)}, whose motion alone is used")
    return efforts


def check_loops(robot: Robot, model: manip.Model) -> None:
    """One within a locked gripper does no harm."""
    chains = dict(zip(model.frame_names, carriers(model), strict=True))
    has_loops = robot.is_mjcf and not mjcf.disabled(robot.document, "equality", "constraint")
    for loop in robot.document.root.below("connect", "weld") if has_loops else []:
        one, other = (chains.get(loop.get(f"body{k}") or loop.get(f"site{k}"), set()) for k in "12")
        if one != other and loop.get("active") != "false":
            joints = listed(sorted(one ^ other))
            raise InputError(f"a closed loop cannot be identified; --lock its joints, {joints}")


def choose_kinds(options: argparse.Namespace, robot: Robot, model: manip.Model) -> int:
    """Only what the file can hold."""
    kinds = shared.chosen_kinds(options, KINDS)
    if robot.is_mjcf:
        kinds &= ~manip.PARAMETERS_OFFSET
        if not kinds:
            raise InputError("MJCF has no place for a friction offset")
        for kind, flags in MJCF_FLAGS.items():
            if kinds & KINDS[kind] and (off := mjcf.disabled(robot.document, *flags)):
                raise InputError(
                    f'{robot.path} has <flag {off[0]}="disable">, which would void the fitted '
                    f"friction; take it out, or leave '{kind}' out of --fit"
                )
    elements = joint_elements(robot, robot.document)
    for joint, _, kind in (name.rpartition(".") for name in manip.Regressor(model).names):
        if kind in URDF_ATTRIBUTES and kinds & KINDS[kind] and joint not in elements:
            raise InputError(
                f"'{joint}' is part of a spherical or planar joint, so the file has no place for "
                "its friction; use --fit inertia"
            )
    return kinds


def pick_samples(log: "Log", records: list["Record"], period: float, cutoff: float) -> Samples:
    from manip._data.records import derivatives, half_window

    half = half_window(period, cutoff)
    parts = [
        (r.times[half:-half], r.q[half:-half], *derivatives(r.q, period, cutoff), r.tau[half:-half])
        for r in records
        if len(r.times) > 2 * half
    ]
    if sum(len(part[0]) for part in parts) < max(50, 1 / period):
        raise InputError(
            f"{log.path} is too short: under 1 s or 50 samples are left once the filter has taken "
            f"{half * period:.2g} s at each end and each gap"
        )
    arrays = [np.concatenate(array) for array in zip(*parts, strict=True)]
    return Samples(*(array[:: -(-len(array) // COMPARED)] for array in arrays))


def without_springs(model: manip.Model, record: "Record") -> Array:
    """The identifier knows no springs, so the file's are taken out of the torques."""
    state, springs = manip.State(model), np.zeros((2 + model.nv, model.nv))
    for row, q in zip(springs, np.eye(1 + model.nv, model.nv, -1), strict=False):
        state.set(q)
        row[:] = state.spring_forces()
    return np.asarray(record.tau - springs[0] - record.q @ (springs[1:-1] - springs[0]))


def solve(identifier: manip.Identifier) -> tuple[manip.Fit, int, str]:
    with warnings.catch_warnings(record=True) as caveats:
        warnings.simplefilter("always")
        fit = identifier.solve()
    return fit, identifier.status, "; ".join(str(caveat.message) for caveat in caveats)


def fit_twice(
    identifier: manip.Identifier, model: manip.Model, records: list["Record"], split: float
) -> tuple[manip.Fit, manip.Fit, int, str]:
    """A fit of the log before the time `split`, and one of all, with its status and message."""
    from tqdm import tqdm

    fits = []
    total = sum(len(record.times) for record in records)
    torques = [without_springs(model, record) for record in records]
    with tqdm(desc="fitting", total=total, unit=" samples", leave=False, disable=None) as progress:
        for is_late in (False, True):
            for record, tau in zip(records, torques, strict=True):
                rows = np.flatnonzero((record.times >= split) == is_late)
                for chunk in np.split(rows, range(CHUNK, len(rows), CHUNK)):
                    identifier.add(record.q[chunk], None, None, tau[chunk])
                    progress.update(len(chunk))
                if len(rows) and rows[-1] == len(record.times) - 1:
                    identifier.end_record()
            fits.append(solve(identifier))
    return fits[0][0], *fits[1]


def unexplained(measured: Array, predicted: Array, fraction: float) -> bool:
    """Whether so much of a torque's variance is left, and changes too smoothly to be noise."""
    left = measured - predicted
    return bool(
        len(left) > 50
        and np.mean(left**2) > fraction * np.var(measured) > 0
        and left[1:] @ left[:-1] > 0.8 * left @ left
    )


def doubt_fit(
    model: manip.Model,
    fitted: manip.Model,
    samples: Samples,
    moved: dict[str, tuple[int, Mask]],
    is_limited: bool,
) -> str | None:
    """`moved` has the column of each joint with an effort, and the samples in which it moves."""
    predicted, columns = predict(fitted, samples), [i for i, _ in moved.values()]
    # Less is put up with where impossible parameters would fit better.
    missed = [
        joint
        for joint, (i, rows) in moved.items()
        if unexplained(samples.tau[rows, i], predicted[rows, i], 0.05 if is_limited else 0.5)
    ]
    if missed:
        sign, advice = f"the fit misses much of the effort of {listed(missed)}", "signs and order"
    elif far := departure(model, fitted, samples, columns):
        sign, advice = far, "the log's units, signs and order, and whether the file lacks a load"
    else:
        return None
    cause = likely_cause(model, samples, columns)
    return f"{sign}; {cause}" if cause else f"{sign}: check {advice}"


def report(
    fit: manip.Fit, joints: dict[str, str], curves: dict[str, Array], left_out: Mask
) -> None:
    summary = fit.describe()
    seen = summary.combinations - summary.unseen
    say(f"{seen} of {summary.combinations} combinations of parameters are identified")
    values = {p.name: p.value for p in map(fit.describe_parameter, range(summary.parameters))}
    width = max(len("joint"), *map(len, joints))
    say()
    say(f"{'':{width}}  RMS error, left out")
    titles = ("file", "fitted", "", *URDF_ATTRIBUTES)
    say(f"{'joint':{width}} " + " ".join(f"{title:>{9 if title else 4}}" for title in titles))
    worse = []
    for i, (joint, unit) in enumerate(joints.items()):
        rows = left_out[:, i]
        errors = [(curves[k] - curves["measured"])[rows, i] for k in ("file", "fitted")]
        sizes = [rms(error) for error in errors if rows.any()]
        worse += [joint] if sizes and sizes[1] > 1.2 * sizes[0] else []
        cells = [f"{size:9.3g}" for size in sizes] or [f"{'at rest':>9}"] * 2
        cells += [f"{unit:4}", *(f"{values[f'{joint}.{kind}']:9.3g}" for kind in URDF_ATTRIBUTES)]
        say(f"{joint:{width}} " + " ".join(cells))
    say()
    if worse:
        warn(f"on the motion left out, the fit is worse than the file for {listed(worse)}")


def run(options: argparse.Namespace) -> None:
    from manip._command.plots import plot_torques
    from manip._data.cleaning import drop_dropouts, drop_repeats
    from manip._data.log import read_log
    from manip._data.records import resample

    robot = shared.load_robot(options)
    output = Output(options, robot, options.log)
    log = read_log(options.log, robot.model, options.degrees, shared.decimal_mark(options))
    shared.settle_doubt(options, log.path, next(iter(log.doubts), None))
    locks = choose_locks(log, dict(options.lock))
    model = shared.locked(log.model, locks)
    check_loops(robot, model)
    kinds, efforts = choose_kinds(options, robot, model), choose_efforts(log, model)
    names = model.coordinate_names
    drop_repeats(log.path, log.positions, efforts)
    drop_dropouts(log.path, log.positions, "position")
    drop_dropouts(log.path, efforts, "effort")
    records, period = resample(log, names, efforts, options.held_torques)
    identifier = manip.Identifier(
        model,
        kinds=kinds,
        period=period,
        cutoff=options.cutoff,
        uncertainty=options.uncertainty,
        rest_speed=REST_SPEED,
        drives=[manip.DRIVE_TORQUE if name in efforts else manip.DRIVE_VELOCITY for name in names],
    )
    samples = pick_samples(log, records, period, options.cutoff)
    columns = [model.find_coordinate(joint) for joint in efforts]
    moves = np.abs(samples.v[:, columns]) >= REST_SPEED
    if moves.any(axis=1).sum() < 20:
        raise InputError(f"in {log.path} the joints hardly move")
    split = float(np.quantile(samples.times[moves.any(axis=1)], 1 - LEFT_OUT))
    early, fit, status, caveat = fit_twice(identifier, model, records, split)
    fitted = fit.make_model()
    moved = {joint: (i, rows) for joint, i, rows in zip(efforts, columns, moves.T, strict=True)}
    doubt = doubt_fit(model, fitted, samples, moved, bool(status & manip.LIMITED))
    if status & manip.OUTSIDE_LIMIT:
        doubt, caveat = caveat, ""
    shared.settle_doubt(options, log.path, doubt)
    if caveat:
        warn(caveat)

    curves = {"file": predict(model, samples), "fitted": predict(early.make_model(), samples)}
    curves = {name: tau[:, columns] for name, tau in ({"measured": samples.tau} | curves).items()}
    joints = {joint: "N" if slides(model, joint) else "N m" for joint in efforts}
    duration = period * sum(len(record.times) for record in records)
    say(f"{duration:.4g} s at {1 / period:.4g} Hz, with {counted(len(records) - 1, 'gap')}")
    report(fit, joints, curves, moves * (samples.times >= split)[:, None])

    def differences(written: manip.Model) -> list[str]:
        base = None if written.base == log.model.base else log.model.base
        again = shared.locked(manip.Builder.from_model(written).compile(base=base), locks)
        one, other = manip.Regressor(again), manip.Regressor(fitted)
        same = np.isclose(one.parameters(), other.parameters(), rtol=1e-9, atol=1e-9)
        return [name for name, is_same in zip(other.names, same, strict=True) if not is_same]

    picture = plot_torques(samples.times, curves, joints, split, output.plot_format)
    output.write(with_dynamics(robot, fit, fitted), picture, differences)
