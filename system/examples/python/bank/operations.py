"""The clients' operations: which ones wait, and what came of the others."""

import asyncio

from peers_pb2 import Command

from bank.accounts import Accounts, Outcome
from common.node import Node

Name = tuple[str, int]


def _name_of(command: Command) -> Name:
    return command.client, command.number


class Operations:
    def __init__(self, node: Node) -> None:
        self._node = node
        self._accounts = Accounts()
        self._outcomes: dict[Name, asyncio.Future[Outcome]] = {}
        self.waiting: dict[Name, Command] = {}

    async def submit(self, command: Command) -> Outcome:
        outcome = self._outcome_of(command)
        if not outcome.done():
            self.waiting[_name_of(command)] = command
            self._node.notify()
        # Shielded, so that a client who hangs up does not cancel the outcome for its next call.
        return await asyncio.shield(outcome)

    def is_known(self, command: Command) -> bool:
        return command.kind == Command.NO_OP or _name_of(command) in self._outcomes

    def execute(self, seq: int, command: Command) -> None:
        if command.kind == Command.NO_OP:
            return
        self.waiting.pop(_name_of(command), None)
        outcome = self._outcome_of(command)
        # Two primaries may have numbered the same command. Only its first number counts.
        if not outcome.done():
            outcome.set_result(self._accounts.apply(seq, command))

    def _outcome_of(self, command: Command) -> asyncio.Future[Outcome]:
        return self._outcomes.setdefault(_name_of(command), asyncio.Future())
