"""Loads every URDF of example-robot-data, and compares poses and dynamics with Pinocchio's."""

import ctypes
import importlib.metadata
import sys
from xml.etree import ElementTree

import numpy as np
import pinocchio as pin

FIXED, FLOATING = 0, 2
NO_INERTIA = -10
TOLERANCE = 1e-10

lib = ctypes.CDLL(sys.argv[1])
lib.manip_model_coordinate_name.restype = ctypes.c_char_p
lib.manip_model_frame_name.restype = ctypes.c_char_p
lib.manip_model_warning.restype = ctypes.c_char_p
rng = np.random.default_rng(3)


def pointer(array):
    return array.ctypes.data_as(ctypes.c_void_p)


def must(status):
    if status != 0:
        raise RuntimeError(f"libmanip gave the status {status}")


def load(path, base):
    """The model and None, or None and the cause of the refusal."""
    model, error = ctypes.c_void_p(), ctypes.create_string_buffer(256)
    options = (ctypes.c_int32 * 2)(8, base)
    status = lib.manip_model_load(path.encode(), options, ctypes.byref(model), error)
    return (model, None) if status == 0 else (None, error.value.decode())


def warnings(model):
    found = []
    while warning := lib.manip_model_warning(model, len(found)):
        found.append(warning.decode())
    return found


def load_peer(path, base):
    root = [pin.JointModelFreeFlyer()] if base == FLOATING else []
    try:
        return pin.buildModelFromUrdf(path, *root)
    except ValueError:
        return None


def coordinate_map(path, model, peer, first):
    """G and offsets such that the peer's joints stand at G x + offsets, from the file's mimics."""
    names = [
        lib.manip_model_coordinate_name(model, i).decode() for i in range(lib.manip_model_nv(model))
    ]
    mimics = {j.get("name"): j.find("mimic") for j in ElementTree.parse(path).findall("joint")}
    G, offsets = np.zeros((peer.nv, len(names))), np.zeros(peer.nv)
    G[:first, :first] = np.eye(first)
    for joint, name in list(zip(peer.joints, peer.names, strict=True))[2 if first else 1 :]:
        leader, ratio = name, 1.0
        while mimics[leader] is not None and mimics[leader].get("joint") in mimics:
            offsets[joint.idx_v] += ratio * float(mimics[leader].get("offset", 0))
            ratio *= float(mimics[leader].get("multiplier", 1))
            leader = mimics[leader].get("joint")
        G[joint.idx_v, names.index(leader)] = ratio
    if not G.any(axis=0).all():
        raise RuntimeError("libmanip has a coordinate that Pinocchio lacks")
    return G, offsets


def relative_error(actual, expected):
    return np.abs(actual - expected).max(initial=0) / np.abs(expected).max(initial=1)


def pose_errors(model, state, peer, data):
    for frame in range(lib.manip_model_frame_count(model)):
        pose = np.zeros((4, 4))
        must(lib.manip_frame_pose(state, frame, pointer(pose)))
        name = lib.manip_model_frame_name(model, frame).decode()
        yield relative_error(pose, data.oMf[peer.getFrameId(name, pin.BODY)].homogeneous)


def errors_at_random(model, state, peer, G, offsets):
    nv, first = G.shape[1], 6 * (lib.manip_model_nq(model) - G.shape[1])
    x, v, a = rng.uniform(-1, 1, (3, nv))
    q_peer = pin.integrate(peer, pin.neutral(peer), G @ x + offsets)
    q = np.concatenate([q_peer[:7], x[6:]]) if first else x
    must(lib.manip_state_set(state, pointer(q), pointer(v)))
    data = peer.createData()
    pin.framesForwardKinematics(peer, data, q_peer)
    yield from pose_errors(model, state, peer, data)
    tau, M = np.zeros(nv), np.zeros((nv, nv))
    M_peer = G.T @ pin.crba(peer, data, q_peer) @ G
    if lib.manip_mass_matrix(state, pointer(M)) != NO_INERTIA:
        must(lib.manip_inverse_dynamics(state, pointer(a), pointer(tau)))
        if sum("moves no mass" in w for w in warnings(model)) != sum(M_peer.diagonal() < 1e-20):
            raise RuntimeError("the warnings of massless joints do not match Pinocchio's M")
    yield relative_error(tau, G.T @ pin.rnea(peer, data, q_peer, G @ v, G @ a))
    yield relative_error(M, M_peer)


def worst_error(path, base):
    (model, _), peer = load(path, base), load_peer(path, base)
    G, offsets = coordinate_map(path, model, peer, 6 if base == FLOATING else 0)
    state = ctypes.c_void_p()
    must(lib.manip_state_create(model, None, ctypes.byref(state), None))
    errors = [e for _ in range(3) for e in errors_at_random(model, state, peer, G, offsets)]
    lib.manip_state_free(state)
    lib.manip_model_free(model)
    return np.max(errors)


def main():
    files = [f for f in importlib.metadata.files("example-robot-data") if f.suffix == ".urdf"]
    loaded, warned, errors, failures = 0, 0, [], 0
    for file in sorted(files):
        path = str(file.locate())
        model, cause = load(path, FIXED)
        peer = load_peer(path, FIXED)
        if model is None:
            print(f"refused, {'but not' if peer else 'as'} by Pinocchio: {cause}")
            failures += peer is not None
            continue
        loaded += 1
        warned += bool(warnings(model))
        lib.manip_model_free(model)
        if peer is None:
            print(f"{file.name} loads in libmanip alone")
            continue
        errors.append(np.max([worst_error(path, base) for base in (FIXED, FLOATING)]))
        if not errors[-1] <= TOLERANCE:
            print(f"{file.name} differs by {errors[-1]:.1e}")
            failures += 1
    print(f"{loaded} of {len(files)} files load, {warned} with warnings")
    print(f"{len(errors)} compared with Pinocchio; the worst error is {np.max(errors):.1e}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
