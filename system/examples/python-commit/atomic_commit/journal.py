"""Keeps the states on disk, and gives them to Watch once they are there."""

import asyncio
import json
import os
from collections.abc import AsyncIterator

from .model import Serial, State, Transaction


class Journal:
    """A file with one line of JSON for each state that was entered."""

    def __init__(self, folder: str) -> None:
        self._file = open(os.path.join(folder, "journal.jsonl"), "a+b")
        _sync_folder(folder)
        self.recovered = self._recover()
        self._changes = [(transaction.serial, state) for transaction, state in self.recovered.items()]
        self._grown = asyncio.Event()

    def append(self, transaction: Transaction, state: State) -> None:
        # This blocks on purpose: no other task can see a state that is not on disk yet.
        self._file.write(_encode(transaction, state))
        self._file.flush()
        os.fsync(self._file.fileno())
        self._changes.append((transaction.serial, state))
        self._grown.set()

    async def follow(self) -> AsyncIterator[tuple[Serial, State]]:
        """Yields the recovered states and then every new one, for ever."""
        position = 0
        while True:
            while position == len(self._changes):
                self._grown.clear()
                await self._grown.wait()
            yield self._changes[position]
            position += 1

    def _recover(self) -> dict[Transaction, State]:
        self._file.seek(0)
        content = self._file.read()
        # A crash may leave half a line. Nobody has acted on it, so it can go.
        intact_size = content.rfind(b"\n") + 1
        self._file.truncate(intact_size)
        # The last life may have ended between a write and its sync.
        os.fsync(self._file.fileno())
        return dict(_decode(line) for line in content[:intact_size].splitlines())


def _sync_folder(folder: str) -> None:
    """A new file is only safe when its name is on disk too."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _encode(transaction: Transaction, state: State) -> bytes:
    fields = [*transaction.serial, transaction.three_phase, transaction.vetoes, state.name]
    return json.dumps(fields).encode() + b"\n"


def _decode(line: bytes) -> tuple[Transaction, State]:
    client, number, three_phase, vetoes, state_name = json.loads(line)
    return Transaction(Serial(client, number), three_phase, tuple(vetoes)), State[state_name]
