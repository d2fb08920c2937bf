"""Fit the joints' placements to measured poses, and write the robot's file with them."""

import argparse
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

import manip
import numpy as np
from manip._command import options as shared
from manip._command.output import Output
from manip._common import Array, InputError, say, warn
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
    parser.add_argument(
        "--uncertainty",
        metavar="FACTOR",
        type=shared.positive,
        default=1.0,
        help="how far off the file may be, in units of 2 mm, 0.005 rad and offsets of 0.02",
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
                position_uncertainty=0.002 * options.uncertainty,
                rotation_uncertainty=0.005 * options.uncertainty,
                offset_uncertainty=0.02 * options.uncertainty,
                position_noise=options.noise,
            )
        except manip.Error as error:
            hint = "; write [mm] after the titles of x, y and z" * ("millimet" in str(error))
            raise InputError(f"{options.poses}: {error}{hint}") from None
    return calibration, "; ".join(str(caveat.message) for caveat in caveats)


def distances(errors: Array) -> Array:
    """Of each posture, in mm and in mrad."""
    return np.asarray(1000 * np.linalg.norm(errors.reshape(-1, 2, 3), axis=2).T)


def nominal_errors(
    model: manip.Model, postures: "Postures", kinds: int, options: argparse.Namespace
) -> Array:
    """With the file's own joints."""
    if kinds & ~OF_JOINTS:
        return calibrate(model, postures, kinds & ~OF_JOINTS, options)[0].errors()
    state, errors = manip.State(model), np.zeros((len(postures.q), 6))
    for k, q in enumerate(postures.q):
        state.set(q)
        pose = state.frame_pose(options.frame)
        if postures.poses is not None:
            errors[k] = manip.pose_error(pose, postures.poses[k])
        elif postures.positions is not None:
            errors[k, :3] = postures.positions[k] - pose[:3, 3]
    return errors


def origin(pose: Array) -> str:
    xyz, rpy = (numbers(np.round(part, 9)) for part in manip.pose_to_rpy(pose))
    return f'xyz="{xyz}" rpy="{rpy}"'


def report(calibration: manip.Calibration, postures: "Postures") -> None:
    r = calibration.describe()
    seen = r.combinations - r.unseen
    say(f"{len(postures.q)} postures identify {seen} of {r.combinations} combinations")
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
    calibration, caveat = calibrate(model, postures, kinds, options)
    if calibration.status & manip.UNREACHED and not options.force:
        worst = postures.lines[distances(calibration.errors())[0].argmax()]
        raise InputError(
            f"{options.poses}: {caveat}; the worst is on line {worst}, and --force writes the fit "
            "all the same"
        )
    if caveat:
        warn(caveat)
    report(calibration, postures)
    base_pose, tool_pose = map(origin, calibration.poses())
    say(f"the robot's world in the instrument's frame: {base_pose}")
    say(f"the marker in '{options.frame}': {tool_pose}")

    builder = robot.builder()
    calibration.apply(builder)
    calibrated = builder.compile()
    # The base comes first and the tool last, with six parameters each like a joint.
    starts = range(6, calibration.describe().parameters - 6, 6) if kinds & OF_JOINTS else []
    chain = [calibration.describe_parameter(i).name.rpartition(".")[0] for i in starts]
    note = f"Calibrated with the world at {base_pose} and the marker at {tool_pose}."

    def agrees(written: manip.Model) -> bool:
        one, other = some_state(written), some_state(calibrated)
        return all(
            np.allclose(one.frame_pose(frame), other.frame_pose(frame), rtol=0, atol=1e-9)
            for frame in calibrated.frame_names
        )

    nominal = nominal_errors(model, postures, kinds, options)
    labels = ["distance (mm)", "angle (mrad)"][: 1 if postures.poses is None else 2]
    pairs = zip(distances(nominal), distances(calibration.errors()), strict=True)
    picture = plot_errors(
        postures.lines, dict(zip(labels, pairs, strict=False)), output.plot_format
    )
    output.write(with_geometry(robot, calibrated, chain, note), picture, agrees)
