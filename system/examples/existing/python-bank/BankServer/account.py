"""The account, which executes committed commands in the order of their sequence numbers."""

from decimal import Decimal
from typing import Any

Key = tuple[int, int]


def key_of(command: Any) -> Key:
    return command.id.client_id, command.id.sequence_number


class Account:
    def __init__(self) -> None:
        self.balance = Decimal(0)
        self.last_executed = 0
        self.waiting: dict[Key, Any] = {}
        # The money moved and the balance left, kept so that a late copy of a request is only answered.
        self.results: dict[Key, tuple[Decimal, Decimal]] = {}
        self._committed: dict[int, Any] = {}

    def submit(self, command: Any) -> None:
        if key_of(command) not in self.results:
            self.waiting[key_of(command)] = command

    def commit(self, position: int, command: Any) -> None:
        if position > self.last_executed:
            self._committed[position] = command
        while self.last_executed + 1 in self._committed:
            self.last_executed += 1
            self._execute(self._committed.pop(self.last_executed))

    def _execute(self, command: Any) -> None:
        change = Decimal(command.change)
        if self.balance + change < 0:
            change = Decimal(0)
        self.balance += change
        self.results[key_of(command)] = abs(change), self.balance
        self.waiting.pop(key_of(command), None)
