"""Decides when to propose an epoch, and sends out those that are decided."""

import dadtkv_pb2
import dadtkv_pb2_grpc

from dadtkv.common.config import Config
from dadtkv.common.design import Design
from dadtkv.common.lease import Lease
from dadtkv.common.link import Link
from dadtkv.common.tasks import Signal
from dadtkv.lm.ledger import Epoch, Ledger
from dadtkv.paxos.member import Member


class LeaseManager:
    def __init__(self, config: Config, design: Design) -> None:
        self.paxos = Member(config, config.lease_managers, self._on_decision)
        self._config = config
        self._design = design
        self._ledger = Ledger(config.transaction_managers)
        self._transaction_managers = [
            Link(config.addresses[name], dadtkv_pb2_grpc.TransactionManagerStub) for name in config.transaction_managers
        ]
        self._slot = 0
        self._leader = config.lease_managers[0]
        self._checked_slot = 0  # The last slot in which we found no unfinished epoch of another leader.
        self._changed = Signal()

    def begin_slot(self, slot: int, suspected: frozenset[str]) -> None:
        self._slot = slot
        self._leader = next(name for name in self._config.lease_managers if name not in suspected)
        self._changed.notify()

    def add_request(self, lease: Lease) -> None:
        self._ledger.add_request(lease, self._slot)
        self._changed.notify()

    def describe(self) -> str:
        waiting = [lease.name for lease in self._ledger.waiting(self._slot)]
        return f"slot {self._slot}, leader {self._leader}, next epoch {self._ledger.next_number}, waiting {waiting}"

    async def run(self) -> None:
        while True:
            if self._has_work():
                await self._lead_one_round()
            else:
                await self._changed.wait()

    def _has_work(self) -> bool:
        if self._leader != self._config.own_id or self._ledger.last_slot >= self._slot:
            return False
        # Even with nothing to propose, a leader looks once in each slot for an epoch to adopt.
        return self._checked_slot < self._slot or self._new_epoch() is not None

    async def _lead_one_round(self) -> None:
        slot = self._slot
        number = self._ledger.next_number
        succeeded = await self.paxos.proposer.try_round(str(number), self._new_epoch)
        if succeeded and self._ledger.next_number == number:
            self._checked_slot = slot

    def _new_epoch(self) -> bytes | None:
        up_to_slot = self._slot - 1 if self._design.epoch_at_slot_start else self._slot
        leases = self._ledger.waiting(up_to_slot)
        if not leases and not self._design.empty_epochs:
            return None
        return Epoch(self._slot, leases).encode()

    def _on_decision(self, instance: str, value: bytes) -> None:
        number = int(instance)
        epoch = Epoch.decode(value)
        print(f"epoch {number}: {[lease.name for lease in epoch.leases]}")
        self._ledger.add_epoch(number, epoch)
        self._changed.notify()
        # Every lease manager sends it, because the leader may crash at any moment.
        message = dadtkv_pb2.Epoch(number=number, leases=[lease.to_message() for lease in epoch.leases])
        for link in self._transaction_managers:
            link.send(link.stub.DeliverEpoch, message)
