"""Transactions, and the history that they leave under a lease."""

from dataclasses import dataclass, field

import peers_pb2


@dataclass(frozen=True)
class Transaction:
    reads: frozenset[str]
    writes: dict[str, int]

    @property
    def keys(self) -> frozenset[str]:
        return self.reads.union(self.writes)


@dataclass(frozen=True)
class History:
    """All that was done under one lease. To close the lease is to decide its final history."""

    transactions: int = 0
    writes: dict[str, int] = field(default_factory=dict)

    def followed_by(self, transaction: Transaction) -> "History":
        return History(self.transactions + 1, self.writes | transaction.writes)

    def encode(self) -> bytes:
        return bytes(peers_pb2.HistoryValue(transactions=self.transactions, writes=self.writes).SerializeToString())

    @staticmethod
    def decode(value: bytes) -> "History":
        message = peers_pb2.HistoryValue.FromString(value)
        return History(message.transactions, dict(message.writes))
