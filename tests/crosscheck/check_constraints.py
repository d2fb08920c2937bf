"""Constrained forward dynamics against Pinocchio's, on a four-bar and a quadruped on four feet.

Usage: check_constraints.py LIBMANIP
"""

import ctypes
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pinocchio as pin

ROOT = Path(__file__).resolve().parents[2]
PACKAGED = Path(sysconfig.get_path("purelib")) / "cmeel.prefix/share/example-robot-data/robots"
TOLERANCE = 1e-8
CASES = 200
FIXED, FLOATING = 0, 2
library = ctypes.CDLL(sys.argv[1])
library.manip_model_coordinate_name.restype = ctypes.c_char_p


def call(name, *arguments):
    plain = [
        a.ctypes.data_as(ctypes.c_void_p) if isinstance(a, np.ndarray) else a for a in arguments
    ]
    result = getattr(library, "manip_" + name)(*plain)
    if result < 0:
        sys.exit(f"manip_{name} gave {result}")
    return result


def create(name, *arguments):
    handle = ctypes.c_void_p()
    call(name, *arguments, ctypes.byref(handle), None)
    return handle


class Mechanism:
    """One robot with point constraints, in both libraries. A reference of None is the world."""

    def __init__(self, path, base, points):
        self.model = create("model_load", bytes(path), np.array([8, base], np.int32))
        self.state = create("state_create", self.model, None)
        self.set = create("constraint_set_create", self.model, None)
        root = [pin.JointModelFreeFlyer()] if base == FLOATING else []
        self.peer = pin.buildModelFromUrdf(str(path), *root)
        self.data = self.peer.createData()
        self.points = points
        self.contacts = [self.add_point(*point) for point in points]
        self.contact_data = [contact.createData() for contact in self.contacts]
        pin.initConstraintDynamics(self.peer, self.data, self.contacts, self.contact_data)
        self.base = 6 if base == FLOATING else 0
        names = [
            library.manip_model_coordinate_name(self.model, i).decode()
            for i in range(self.base, self.peer.nv)
        ]
        self.joints = [self.peer.joints[self.peer.getJointId(name)] for name in names]
        self.order = [*range(self.base), *(joint.idx_v for joint in self.joints)]

    def add_point(self, *names):
        options = np.zeros(4 + 64, np.int32)  # size, frame, reference, axes and two poses
        call("constraint_options_init", options, options.nbytes)
        ends = []
        for index, name in enumerate(filter(None, names)):
            options[1 + index] = call("model_find_frame", self.model, name.encode())
            frame = self.peer.frames[self.peer.getFrameId(name, pin.BODY)]
            ends += [frame.parentJoint, frame.placement]
        call("constraint_set_add", self.set, options, None, None)
        return pin.RigidConstraintModel(
            pin.ContactType.CONTACT_3D, self.peer, *ends, pin.LOCAL_WORLD_ALIGNED
        )

    def allowed_velocity(self, q, guess):
        v = np.zeros_like(guess)
        call("state_set", self.state, q, None)
        call("constraint_complete_velocity", self.set, self.state, None, guess, v)
        return v

    def ours(self, q, v, tau):
        """The acceleration, and the forces along the world's axes."""
        a, forces, pose = np.zeros_like(v), np.zeros((len(self.points), 3)), np.zeros((4, 4))
        call("state_set", self.state, q, v)
        call("constrained_forward_dynamics", self.set, self.state, tau, a, forces)
        for force, (_, reference) in zip(forces, self.points, strict=True):
            if reference:
                frame = call("model_find_frame", self.model, reference.encode())
                call("frame_pose", self.state, frame, pose)
                force[:] = pose[:3, :3] @ force
        return a, forces.ravel()

    def theirs(self, q, v, tau, settings):
        peer_q = pin.neutral(self.peer)
        first = len(q) - len(self.joints)
        peer_q[:first] = q[:first]
        for joint, angle in zip(self.joints, q[first:], strict=True):
            entries = [np.cos(angle), np.sin(angle)] if joint.nq == 2 else [angle]
            peer_q[joint.idx_q : joint.idx_q + joint.nq] = entries
        back = np.argsort(self.order)
        a = pin.constraintDynamics(
            self.peer,
            self.data,
            peer_q,
            v[back],
            tau[back],
            self.contacts,
            self.contact_data,
            settings,
        )
        return a[self.order], self.data.lambda_c


def compare(name, mechanism, draw, regularisation):
    random = np.random.default_rng(1)
    worst = np.zeros(2)
    for _ in range(CASES):
        q = draw(mechanism, random)
        v = mechanism.allowed_velocity(q, random.uniform(-3, 3, mechanism.peer.nv))
        tau = random.uniform(-5, 5, mechanism.peer.nv)
        settings = pin.ProximalSettings(1e-14, regularisation, 20 if regularisation else 1)
        pairs = zip(mechanism.ours(q, v, tau), mechanism.theirs(q, v, tau, settings), strict=True)
        errors = [
            np.abs(ours - theirs).max() / max(1, np.abs(theirs).max()) for ours, theirs in pairs
        ]
        worst = np.maximum(worst, errors)
    print(f"{name}: accelerations differ by {worst[0]:.1e}, forces by {worst[1]:.1e}")
    return bool(np.all(worst <= TOLERANCE))


def closed_four_bar(mechanism, random):
    angle = random.uniform(-np.pi, np.pi)
    q = np.array([angle, 0.7 - angle, 1.8])
    call("constraint_assemble", mechanism.set, np.array([1, 0, 0], np.int32), q, q)
    return q


def stance(mechanism, random):
    names = [mechanism.peer.names[joint.id] for joint in mechanism.joints]
    bend = {"HAA": 0, "HFE": 0.6, "KFE": -1.0}
    legs = [bend[name[-3:]] * (1 if name[1] == "F" else -1) for name in names]
    q = np.array([0, 0, 0.55, 0, 0, 0, 1, *legs]) + random.uniform(-0.2, 0.2, 19)
    q[3:7] /= np.linalg.norm(q[3:7])
    return q


def main():
    four_bar = Mechanism(
        ROOT / "examples/robots/four-bar.urdf", FIXED, [("coupler_end", "rocker_end")]
    )
    feet = [(leg + "_FOOT", None) for leg in ("LF", "RF", "LH", "RH")]
    path = PACKAGED / "anymal_c_simple_description/urdf/anymal.urdf"
    results = [
        # Pinocchio needs proximal steps for the four-bar's redundant row.
        compare("four-bar", four_bar, closed_four_bar, 1e-6),
        compare(path.name, Mechanism(path, FLOATING, feet), stance, 0),
    ]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
