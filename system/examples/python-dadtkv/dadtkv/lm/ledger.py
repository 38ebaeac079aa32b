"""What a lease manager knows: the decided epochs, and the requests that are in none of them."""

from dataclasses import dataclass

import peers_pb2

from dadtkv.common.lease import Lease


@dataclass(frozen=True)
class Epoch:
    slot: int  # The slot in which it was first proposed. No two epochs have the same.
    leases: list[Lease]

    def encode(self) -> bytes:
        message = peers_pb2.EpochValue(slot=self.slot, leases=[lease.to_message() for lease in self.leases])
        return bytes(message.SerializeToString())

    @staticmethod
    def decode(value: bytes) -> "Epoch":
        message = peers_pb2.EpochValue.FromString(value)
        return Epoch(message.slot, [Lease.from_message(lease) for lease in message.leases])


class Ledger:
    def __init__(self, transaction_managers: list[str]) -> None:
        self.next_number = 1  # The first epoch that is not known here.
        self.last_slot = 0  # The slot of the epoch before that.
        self._ranks = {name: rank for rank, name in enumerate(transaction_managers)}
        self._early_epochs: dict[int, Epoch] = {}
        self._arrival_slots: dict[Lease, int] = {}
        self._granted: set[Lease] = set()

    def add_request(self, lease: Lease, slot: int) -> None:
        # A request may come twice, and even after its epoch.
        if lease not in self._granted:
            self._arrival_slots.setdefault(lease, slot)

    def add_epoch(self, number: int, epoch: Epoch) -> None:
        for lease in epoch.leases:
            self._granted.add(lease)
            self._arrival_slots.pop(lease, None)
        self._early_epochs[number] = epoch
        while self.next_number in self._early_epochs:
            self.last_slot = self._early_epochs[self.next_number].slot
            del self._early_epochs[self.next_number]
            self.next_number += 1

    def waiting(self, up_to_slot: int) -> list[Lease]:
        """Returns the requests that came by that slot, in the order in which an epoch lists them."""
        leases = [lease for lease, slot in self._arrival_slots.items() if slot <= up_to_slot]
        return sorted(leases, key=lambda lease: (self._ranks[lease.manager], lease.number))
