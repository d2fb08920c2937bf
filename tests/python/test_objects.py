"""Lifetimes, threads and callbacks."""

import gc
import itertools
import sys
import threading
import tracemalloc
import weakref

import manip
import numpy as np
import pytest
from rig import ARM, READY, close, noise, state_at


def gear(_state, q, _v):
    """Joint 1 turns twice as far as joint 3."""
    return [q[0] - 2 * q[2]], [[1, 0, -2, 0, 0, 0, 0]], None


def geared(model, callback):
    rows = manip.ConstraintSet(model)
    rows.add_callback(callback, rows=1, holonomic=True)
    return rows


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_objects_may_go_in_any_order(order):
    model = manip.Model.load(ARM)
    parts = [model, lambda *given: gear(*given), None]
    parts[2] = geared(model, parts[1])
    simulator, state = manip.Simulator(model, constraints=parts[2]), state_at(model, READY)
    callback = weakref.ref(parts[1])
    del model
    for index in order:
        parts[index] = None
        gc.collect()
        simulator.step(state, np.ones(7))
        state.frame_pose("tool")
    q = state.get()[0]
    assert abs(q[0]) > 1e-7 > abs(q[0] - 2 * q[2])
    del simulator
    assert callback() is None


def test_a_simulator_keeps_the_callbacks_of_its_controller(arm, state):
    controller = manip.Controller(arm, constraints=geared(arm, lambda *given: gear(*given)))
    simulator = manip.Simulator.create_for_controller(controller)
    del controller
    gc.collect()
    simulator.step(state, np.ones(7))
    q = state.get()[0]
    assert abs(q[0]) > 1e-7 > abs(q[0] - 2 * q[2])


def test_a_cycle_through_a_callback_is_collected(arm):
    class Mechanism:
        def rows(self, *given):
            return gear(*given)

    mechanism = Mechanism()
    mechanism.quasi = manip.Quasi(arm, constraints=geared(arm, mechanism.rows))
    watch = weakref.ref(mechanism)
    del mechanism
    gc.collect()
    assert watch() is None


def test_calls_leak_nothing(arm, state):
    def work():
        controller = manip.Controller(arm, drives=[0] * 7, constraints=geared(arm, gear))
        controller.add_task(frame="tool", stiffness=100)
        controller.step(state)
        controller.describe()
        state.opspace_dynamics(["tool"])
        for wrong in ([0] * 6, [np.nan] * 7, None):
            try:
                state.inverse_dynamics(wrong)
            except (ValueError, TypeError, manip.Error):
                continue

    def memory_after(count):
        for _ in range(count):
            work()
        sys._clear_type_cache()  # it holds on to names that were looked up
        return tracemalloc.get_traced_memory()[0]

    references = sys.getrefcount(arm), sys.getrefcount(state), sys.getrefcount(gear)
    tracemalloc.start()
    growth = -memory_after(200) + memory_after(500)
    tracemalloc.stop()
    assert growth < 500 * 16
    assert references == (sys.getrefcount(arm), sys.getrefcount(state), sys.getrefcount(gear))


def test_a_batch_releases_the_gil_and_refuses_a_second_thread(arm):
    """Python switches threads only when asked to here, so only a release lets the two meet."""
    batch, q, refusals, results = manip.Batch(arm), noise(20000, 7), [], []
    expected = batch.mass_matrix(q)[0]

    def work():
        for _ in range(300):
            try:
                results.append(np.array_equal(batch.mass_matrix(q)[0], expected))
            except RuntimeError as error:
                refusals.append(str(error))
            if refusals:
                return

    threads = [threading.Thread(target=work) for _ in range(2)]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert refusals
    assert "manip.Batch is in use" in refusals[0]
    assert results
    assert all(results)


def test_an_exception_in_a_callback_comes_out(arm, state):
    def broken(*_):
        raise KeyError("mine")

    rows = geared(arm, broken)
    with pytest.raises(KeyError, match="mine"):
        rows.constraint_evaluate(state)
    with pytest.raises(KeyError, match="mine"):
        manip.Simulator(arm, constraints=rows).step(state)
    rows.enable(0, False)
    assert rows.constraint_rank(state) == 0


@pytest.mark.parametrize(
    ("answer", "error", "message"),
    [
        (None, TypeError, "tuple of 3 arrays, from error to A_rate"),
        (([0], np.zeros((2, 7)), None), ValueError, r"A must have the shape \(1, 7\)"),
        (([np.nan], None, None), manip.Error, "callback"),
    ],
)
def test_a_wrong_answer_is_refused(arm, state, answer, error, message):
    with pytest.raises(error, match=message):
        geared(arm, lambda *_: answer).constraint_evaluate(state)


def test_a_callback_may_only_query(arm, state):
    stolen = []

    def height(lent, q, _v):
        stolen.append((lent, q))
        for misuse in (
            lambda: lent.set(q),
            lambda: manip.Simulator(arm).step(lent),
            lambda: state.set(q),
            lambda: rows.add(frame="tool"),
        ):
            with pytest.raises(RuntimeError):
                misuse()
        return lent.frame_pose("tool")[2:3, 3], lent.frame_jacobian("tool")[2:3], None

    rows = geared(arm, height)
    close(rows.constraint_evaluate(state)[1], state.frame_jacobian("tool")[2:3])
    lent, q = stolen[0]
    close(q, READY)
    with pytest.raises(RuntimeError, match="after it has returned"):
        lent.mass_matrix()


def test_sizes_cannot_change_during_a_conversion(arm, state):
    rows = geared(arm, gear)

    class Meddler:
        def __array__(self, dtype=None, copy=None):
            rows.add(frame="tool")

    with pytest.raises(RuntimeError, match="in use"):
        rows.constrained_forward_dynamics(state, Meddler())
