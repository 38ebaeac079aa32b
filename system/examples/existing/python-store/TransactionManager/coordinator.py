"""Runs transactions under leases: asks for them, waits for their turn, and gives them up."""

import itertools
from collections import Counter
from typing import Any

import dadstore_pb2 as pb
import dadstore_pb2_grpc as rpc
from changes import Changes
from journal import Journal, id_of
from lease_queue import LeaseQueue
from links import Group
from settings import Settings

# How long another manager may stand in the way before its lease is ended for it.
PATIENCE_SECONDS = 2.0
SUSPECT_PATIENCE_SECONDS = 0.5


class Coordinator:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.changes = Changes()
        self.leases = LeaseQueue(settings.name)
        self.journal = Journal(settings, self.changes, self.leases)
        self._desks = Group(rpc.LeaseDeskStub, settings.lease_managers.values())
        self._numbers = itertools.count(1)
        self._users: Counter[str] = Counter()

    async def run(self, transaction: Any) -> list[str]:
        """Never aborts: a transaction that loses its lease asks for another."""
        while id_of(transaction) not in self.journal.results:
            names = self._leases_for({*transaction.read_keys, *transaction.write_keys})
            self._users.update(names)
            try:
                await self._wait_for_turn(names)
                await self.journal.write(pb.Record(transaction=transaction, leases=names))
            finally:
                self._users.subtract(names)
                self.changes.announce()
        return self.journal.results[id_of(transaction)]

    def _leases_for(self, keys: set[str]) -> list[str]:
        held = [lease for lease in self.leases.mine(wanted=False) if keys.intersection(lease.keys)]
        if keys <= {key for lease in held for key in lease.keys}:
            return [lease.name for lease in held]
        name = f"{self.settings.name}/{next(self._numbers)}"
        self._desks.tell("AskLease", pb.Lease(name=name, owner=self.settings.name, keys=sorted(keys)))
        return [name]

    async def _wait_for_turn(self, names: list[str]) -> None:
        await self.changes.until(lambda: all(name in self.leases.live or name in self.leases.ended for name in names))
        while (front := self.leases.obstacle(names)) is not None:
            patience = SUSPECT_PATIENCE_SECONDS if self.settings.suspects(front.owner) else PATIENCE_SECONDS
            if not await self.changes.within(patience, lambda: self.leases.obstacle(names) is not front):
                # Safe even if the owner is alive: its open transaction either comes first or is void.
                await self.journal.write(pb.Record(leases=[front.name]))

    def _residual(self) -> list[str]:
        return [lease.name for lease in self.leases.mine(wanted=True) if not self._users[lease.name]]

    async def release_residual_leases(self) -> None:
        while True:
            await self.changes.until(self._residual)
            await self.journal.write(pb.Record(leases=self._residual()))
