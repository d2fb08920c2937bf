"""franky-sim's FR3 on 127.0.0.1, in step with its client. Nothing here knows of libmanip.

It adds what a real FR3 does and franky-sim does not: commands act late, packets get lost, and the
state holds the last command with its backward differences.
"""

import contextlib
import dataclasses
import multiprocessing
import time
from collections.abc import Iterator
from multiprocessing.connection import Connection
from typing import Any

import numpy as np
from franky_sim import FrankaRobotServer
from franky_sim.franka_robot_protocol import UDPCommand
from franky_sim.mujoco_simulator import MujocoSimulator
from numpy.typing import NDArray

Array = NDArray[np.float64]

ADDRESS, PERIOD = "127.0.0.1", 0.001
POSTURE = (2.0, 0.1, 0, -2.0, 0, 2.1, 0.8)
DELAY_TICKS, TICKS_PER_LOSS = 2, 97
# franky-sim's position servo has no feedforward, so it lags by its damping over its stiffness. The
# gains are its own, but halved at the last joint, which otherwise chatters at every tick.
LAG, STIFFNESS = 0.1, np.array([4500, 4500, 3500, 3500, 2000, 2000, 1000])


@dataclasses.dataclass
class Log:
    """One motion, with a row for each tick. Three more commands lead: those held before it."""

    commands: Array
    q: Array
    v: Array
    tool: Array


class Server(FrankaRobotServer):  # type: ignore[misc]
    def __init__(self, simulator: MujocoSimulator) -> None:
        self.simulator = simulator
        self.commands: list[Array] = []
        self.answers: dict[int, UDPCommand] = {}
        robot = simulator.add_robot(initial_q=POSTURE, kp=STIFFNESS, kv=LAG * STIFFNESS)
        super().__init__(robot, [ADDRESS])

    @property
    def tick(self) -> int:
        """The number of the next state, which is also the robot's clock."""
        return int(self._FrankaServer__message_id)

    def _handle_udp_command(self, data: bytes) -> None:
        command = UDPCommand.from_bytes(data)
        self.answers[command.message_id] = command
        if command.motion_generation_finished or command.torque_command_finished:
            super()._handle_udp_command(data)

    def _post_process_commands(self) -> None:
        if not self.current_motion_id:
            super()._post_process_commands()

    @property
    def robot_state(self) -> Any:
        state = super().robot_state
        if not self.commands:
            return state
        if self.by_torque:
            return state.replace(tau_J_d=self.commands[-1])
        a, b, c = self.commands[-3:]
        return state.replace(q_d=c, dq_d=(c - b) / PERIOD, ddq_d=(c - 2 * b + a) / PERIOD**2)

    def exchange(self) -> UDPCommand | None:
        """Sends the state and waits for its answer, so that a busy machine only slows the clock."""
        tick = self.tick
        if self.answers and (tick - min(self.answers)) % TICKS_PER_LOSS == 0:
            self._FrankaServer__message_id = tick + 1
            return None
        self.send_state()
        # libfranka reads some states without answering while it starts a motion.
        patience = time.monotonic() + 0.2
        while self.current_motion_id and tick not in self.answers:
            if not self.answers and time.monotonic() > patience:
                break
            time.sleep(1e-4)
            self.process_commands()
        return self.answers.get(tick)

    def run_motion(self) -> Log:
        self.by_torque = super().robot_state.controller_mode.name == "kExternalController"
        held = np.zeros(7) if self.by_torque else np.array(self.robot.state.q_d)
        self.commands, self.answers = [held] * 3, {}
        first, rows = self.tick, []
        while True:
            answer = self.exchange()
            if not self.current_motion_id:
                break
            state = self.robot.inner_state
            tool = self.robot.kinematics(state.q).translation.copy()
            rows.append((state.q, state.dq, tool))
            a, b, c = self.commands[-3:]
            if answer:
                self.commands.append(np.array(answer.tau_J_d if self.by_torque else answer.q_c))
            else:  # the same torque, or the same acceleration
                self.commands.append(c if self.by_torque else a + 3 * (c - b))
            act = self.robot.torque_control if self.by_torque else self.robot.joint_position_control
            act(self.commands[-1 - DELAY_TICKS])
            self.simulator.step()
        unanswered = min(self.answers, default=first) - first
        commands, self.commands = np.array(self.commands[unanswered:]), []
        return Log(commands, *map(np.array, zip(*rows[unanswered:], strict=True)))


def serve(parent: Connection) -> None:
    """Ends when the parent closes the pipe, or dies."""
    with MujocoSimulator() as simulator:
        server = Server(simulator)
        server.init()
        simulator.start()
        server.process_commands()
        simulator.step()
        parent.send("listening")
        while not parent.poll(PERIOD):
            server.process_commands()
            if server.current_motion_id:
                log = server.run_motion()
                server.send_state()
                parent.send(log)
            else:
                server.send_state()


@contextlib.contextmanager
def simulated_robot() -> Iterator[Connection]:
    """Runs the server in a process of its own, which sends a Log after each motion."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=serve, args=(theirs,))
    process.start()
    theirs.close()
    try:
        ours.recv()
        yield ours
    finally:
        process.terminate()
        process.join()
