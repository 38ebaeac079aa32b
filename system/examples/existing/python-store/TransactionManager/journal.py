"""The store, as the outcome of the records that a majority of transaction managers agreed on."""

import asyncio
from typing import Any

import dadstore_pb2 as pb
from changes import Changes
from lease_queue import LeaseQueue
from paxos import Paxos
from settings import Settings


def id_of(transaction: Any) -> tuple[str, int]:
    return transaction.client_id, transaction.sequence_number


class Journal:
    def __init__(self, settings: Settings, changes: Changes, leases: LeaseQueue) -> None:
        self.store: dict[str, int] = {}
        # What each transaction read, kept so that one sent again after a crash is only answered.
        self.results: dict[tuple[str, int], list[str]] = {}
        self.paxos = Paxos(settings.name, settings.transaction_managers, changes, self._apply)
        self._leases = leases
        self._writing = asyncio.Lock()

    def read(self, keys: list[str]) -> list[str]:
        return [str(self.store.get(key, "")) for key in keys]

    async def write(self, record: Any) -> None:
        """Returns once the record has taken effect, or no longer can."""
        async with self._writing:
            while self._matters(record):
                await self.paxos.propose(self.paxos.applied + 1, record.SerializeToString())

    def _matters(self, record: Any) -> bool:
        if not record.HasField("transaction"):
            return not self._leases.ended.issuperset(record.leases)
        # The fence: a transaction that comes after the end of one of its leases is void everywhere.
        return id_of(record.transaction) not in self.results and self._leases.ended.isdisjoint(record.leases)

    def _apply(self, content: bytes) -> None:
        record = pb.Record.FromString(content)
        if not record.HasField("transaction"):
            for name in record.leases:
                self._leases.end(name)
        elif self._matters(record):
            transaction = record.transaction
            self.results[id_of(transaction)] = self.read(transaction.read_keys)
            self.store.update(zip(transaction.write_keys, transaction.write_values))
