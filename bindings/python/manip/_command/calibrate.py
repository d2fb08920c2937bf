"""Fit the joints' placements to measured poses, and write the robot's file with them."""

import argparse
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

import manip
import numpy as np
from manip._command import options as shared
from manip._command.output import Output
from manip._common import Array, InputError, on_lines, rms, say, warn
from manip._robot.coordinates import carriers, floating_joint, some_state
from manip._robot.document import numbers
from manip._robot.write_geometry import with_geometry

if TYPE_CHECKING:
    from manip._data.poses import Postures

KINDS = {
    "base": manip.CALIBRATE_BASE,
    "tool": manip.CALIBRATE_TOOL,
    "offsets": manip.CALIBRATE_OFFSETS,
    "placements": manip.CALIBRATE_PLACEMENTS,
}
OF_JOINTS = manip.CALIBRATE_OFFSETS | manip.CALIBRATE_PLACEMENTS
OUTLIER = 6  # times the others' RMS error
MAX_OUTLIERS = 10
NEGLIGIBLE = 1e-3  # mm or mrad


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "poses", metavar="POSES", type=Path, help="JOINT.position, x, y, z, and maybe qx to qw"
    )
    parser.add_argument("--frame", required=True, help="the link that carries the marker")
    shared.add_fit_options(parser, KINDS)
    parser.add_argument("--marker", help="which of several: 2 for x2, or hand for hand.x")
    parser.add_argument(
        "--noise",
        metavar="METRES",
        type=shared.positive,
        help="of the instrument along each axis; by default from the residuals",
    )
    for kind, unit, default, subject in (
        ("position", "METRES", 0.002, "a joint's placement along each axis"),
        ("rotation", "RADIANS", 0.005, "a joint's placement about each axis"),
        ("offset", "SIZE", 0.02, "a joint's zero, in rad or m,"),
    ):
        parser.add_argument(
            f"--{kind}-uncertainty",
            metavar=unit,
            type=shared.positive,
            default=default,
            help=f"how far off {subject} may be (default %(default)s)",
        )


def calibrate(
    model: manip.Model, postures: "Postures", kinds: int, options: argparse.Namespace
) -> tuple[manip.Calibration, str]:
    with warnings.catch_warnings(record=True) as caveats:
        warnings.simplefilter("always")
        try:
            calibration = manip.Calibration(
                model,
                options.frame,
                postures.q,
                postures.positions,
                postures.poses,
                kinds=kinds,
                position_uncertainty=options.position_uncertainty,
                rotation_uncertainty=options.rotation_uncertainty,
                offset_uncertainty=options.offset_uncertainty,
                position_noise=options.noise,
            )
        except manip.Error as error:
            hint = " For millimetres, write [mm] after the titles of x, y and z."
            hint *= "millimet" in str(error)
            raise InputError(f"{options.poses}: {error}{hint}") from None
    return calibration, "; ".join(str(caveat.message) for caveat in caveats)


def distances(errors: Array) -> Array:
    """Of each posture, in mm and in mrad."""
    return np.asarray(1000 * np.linalg.norm(errors.reshape(-1, 2, 3), axis=2).T)


def errors_of(
    model: manip.Model, postures: "Postures", frame: str, base: Array, tool: Array
) -> Array:
    state, errors = manip.State(model), np.zeros((len(postures.q), 6))
    for k, q in enumerate(postures.q):
        state.set(q)
        pose = base @ state.frame_pose(frame) @ tool
        if postures.poses is not None:
            errors[k] = manip.pose_error(pose, postures.poses[k])
        elif postures.positions is not None:
            errors[k, :3] = postures.positions[k] - pose[:3, 3]
    return errors


def nominal_errors(
    model: manip.Model, postures: "Postures", kinds: int, options: argparse.Namespace
) -> Array:
    """With the file's own joints."""
    if kinds & ~OF_JOINTS:
        return calibrate(model, postures, kinds & ~OF_JOINTS, options)[0].errors()
    return errors_of(model, postures, options.frame, np.eye(4), np.eye(4))


def applied(calibration: manip.Calibration, model: manip.Model) -> manip.Model:
    builder = manip.Builder.from_model(model)
    calibration.apply(builder)
    return builder.compile()


def find_outliers(
    model: manip.Model, postures: "Postures", kinds: int, options: argparse.Namespace
) -> list[int]:
    """An outlier spoils the fit that should show it, so the worst postures are set aside one by
    one, and then judged by the fit of the others."""
    suspects: list[int] = []
    count = len(postures.q)
    while count >= 10:
        calibration = calibrate(model, postures.without(suspects), kinds, options)[0]
        sizes = np.maximum(distances(calibration.errors()), NEGLIGIBLE)
        scores = (sizes / np.median(sizes, axis=1, keepdims=True)).max(axis=0)
        if scores.max() < 3 or len(suspects) == min(count // 10, MAX_OUTLIERS):
            break
        suspects.append(int(np.delete(np.arange(count), suspects)[scores.argmax()]))
    if not suspects:
        return []
    errors = errors_of(applied(calibration, model), postures, options.frame, *calibration.poses())
    bounds = OUTLIER * np.array([rms(size) for size in sizes])
    return sorted(k for k in suspects if np.any(distances(errors)[:, k] > bounds))


def doubt_validation(
    calibration: manip.Calibration, model: manip.Model, postures: "Postures", frame: str
) -> str | None:
    """The library judges the postures that it fitted, which few enough always suit."""
    state, reach = manip.State(model), 0.0
    for q in postures.q:
        state.set(q)
        reach = max(reach, float(np.linalg.norm(state.frame_pose(frame)[:3, 3])))
    r = calibration.describe()
    for unit, error, nominal, fitted, bound in (
        ("mm", r.left_out_position_error, r.nominal_position_error, r.position_error, 0.02 * reach),
        ("mrad", r.left_out_rotation_error, r.nominal_rotation_error, r.rotation_error, 0.1),
    ):
        if 1000 * error > NEGLIGIBLE and (error > 1.5 * nominal or error > max(bound, 2 * fitted)):
            return (
                f"on postures left out the fit is {1000 * error:.4g} {unit} off, and the file "
                f"{1000 * nominal:.4g} {unit}: measure more postures than these {len(postures.q)}, "
                "and further apart"
            )
    return None


def doubt_fit(calibration: manip.Calibration, postures: "Postures", kinds: int, caveat: str) -> str:
    if held := [name for name in ("base", "tool") if not kinds & KINDS[name]]:
        return (
            f"the fit leaves {1000 * calibration.describe().position_error:.4g} mm unexplained: "
            f"add {','.join(held)} to --fit, unless the instrument measures the frame itself from "
            "the robot's world"
        )
    worst = postures.lines[distances(calibration.errors())[0].argmax()]
    return f"{caveat.replace(' and 0 rad', '')}; the worst is on line {worst}"


def origin(pose: Array) -> str:
    xyz, rpy = (numbers(np.round(part, 9)) for part in manip.pose_to_rpy(pose))
    return f'xyz="{xyz}" rpy="{rpy}"'


def report(calibration: manip.Calibration, postures: "Postures") -> None:
    r = calibration.describe()
    seen = r.combinations - r.unseen
    say(
        f"{len(postures.q)} postures identify {seen} of {r.combinations} combinations of parameters"
    )
    say()
    units = ["mm", "mrad"][: 1 if postures.poses is None else 2]
    say(f"{'RMS error':26}" + "".join(f"{unit:>9}" for unit in units))
    for title, *errors in (
        ("file, left out", r.nominal_position_error, r.nominal_rotation_error),
        ("calibrated, left out", r.left_out_position_error, r.left_out_rotation_error),
        ("calibrated, as fitted", r.position_error, r.rotation_error),
    ):
        say(f"{title:26}" + "".join(f"{1000 * error:9.3f}" for error in errors[: len(units)]))
    say()
    worst = distances(calibration.errors())[0]
    say(f"the worst posture is {worst.max():.3f} mm off, on line {postures.lines[worst.argmax()]}")


def run(options: argparse.Namespace) -> None:
    from manip._command.plots import plot_errors
    from manip._data.poses import read_postures

    robot = shared.load_robot(options)
    output = Output(options, robot, options.poses)
    kinds, locks = shared.chosen_kinds(options, KINDS), dict(options.lock)
    if base := floating_joint(robot.model):
        locks[base] = 0
    model = shared.locked(robot.model, locks)
    moving = carriers(model)[model.find_frame(options.frame)]
    if not moving:
        raise InputError(f"no joint moves the frame '{options.frame}'")
    needed = [name for name in model.coordinate_names if name in moving]
    mark = shared.decimal_mark(options)
    postures = read_postures(options.poses, model, needed, options.marker, options.degrees, mark)
    if outliers := find_outliers(model, postures, kinds, options):
        warn(
            f"{options.poses}: postures over {OUTLIER} times as far off as the others are left "
            f"out, {on_lines(postures.lines[outliers])}"
        )
        postures = postures.without(outliers)
    calibration, caveat = calibrate(model, postures, kinds, options)
    if calibration.status & manip.UNREACHED:
        shared.settle_doubt(options, options.poses, doubt_fit(calibration, postures, kinds, caveat))
    else:
        doubt = doubt_validation(calibration, model, postures, options.frame)
        shared.settle_doubt(options, options.poses, doubt)
        if caveat:
            warn(caveat)
    report(calibration, postures)
    base_pose, tool_pose = map(origin, calibration.poses())
    say(f"the robot's world in the instrument's frame: {base_pose}")
    say(f"the marker in '{options.frame}': {tool_pose}")

    calibrated = applied(calibration, robot.model)
    # The base comes first and the tool last, with six parameters each like a joint.
    starts = range(6, calibration.describe().parameters - 6, 6) if kinds & OF_JOINTS else []
    chain = [calibration.describe_parameter(i).name.rpartition(".")[0] for i in starts]
    note = f"Calibrated with the world at {base_pose} and the marker at {tool_pose}."

    def differences(written: manip.Model) -> list[str]:
        one, other = some_state(written), some_state(calibrated)
        return [
            frame
            for frame in calibrated.frame_names
            if not np.allclose(one.frame_pose(frame), other.frame_pose(frame), rtol=0, atol=1e-9)
        ]

    nominal = nominal_errors(model, postures, kinds, options)
    labels = ["distance (mm)", "angle (mrad)"][: 1 if postures.poses is None else 2]
    pairs = zip(distances(nominal), distances(calibration.errors()), strict=True)
    picture = plot_errors(
        postures.lines, dict(zip(labels, pairs, strict=False)), output.plot_format
    )
    output.write(with_geometry(robot, calibrated, chain, note), picture, differences)
