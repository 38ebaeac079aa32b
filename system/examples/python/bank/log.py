"""A replica's numbered commands: a committed run without gaps, and tentative ones beyond it."""

from collections.abc import Iterable

from peers_pb2 import Entry

from bank.operations import Operations
from common.node import Node


def keep_latest(by_seq: dict[int, Entry], entries: Iterable[Entry]) -> None:
    """Adds the entries. Of two under one number, the one from the later slot stays."""
    for entry in entries:
        if entry.seq not in by_seq or by_seq[entry.seq].slot <= entry.slot:
            by_seq[entry.seq] = entry


class Log:
    def __init__(self, node: Node, operations: Operations) -> None:
        self._node = node
        self._operations = operations
        self._committed: list[Entry] = []
        self._tentative: dict[int, Entry] = {}

    @property
    def executed(self) -> int:
        return len(self._committed)

    def add_tentative(self, entries: Iterable[Entry]) -> None:
        keep_latest(self._tentative, (entry for entry in entries if entry.seq > self.executed))

    def commit(self, entries: Iterable[Entry]) -> None:
        # Primaries continue from the count that this replica reported, so there are repeats but no gaps.
        for entry in entries:
            if entry.seq == self.executed + 1:
                self._committed.append(entry)
                self._tentative.pop(entry.seq, None)
                self._operations.execute(entry.seq, entry.command)
        self._node.notify()

    def committed_after(self, seq: int, limit: int) -> list[Entry]:
        return self._committed[seq:seq + limit]

    def everything_after(self, seq: int) -> list[Entry]:
        return self._committed[seq:] + [entry for entry in self._tentative.values() if entry.seq > seq]
