"""Who was primary in each slot, as elected through Boney."""

import asyncio
import itertools

from boneybank_pb2 import CompareAndSwapRequest
from peers_pb2 import Lease

from common.channel import Channel
from common.node import Node


class Succession:
    def __init__(self, node: Node, boney: list[Channel]) -> None:
        self._node = node
        self._boney = boney
        self.elected_slots = 0
        self.latest_primary: int | None = None
        # The first of the consecutive slots that the latest primary has won.
        self._term_start = 0

    async def elect_every_slot(self) -> None:
        """Expired slots are elected too: without them nobody could tell an unbroken term from A, B, A."""
        for slot in itertools.count(1):
            await self._node.until_after(slot - 1)
            request = CompareAndSwapRequest(slot=slot, value=self._node.leader_in(slot))
            calls = [server.send("CompareAndSwap", request) for server in self._boney]
            answered, _ = await asyncio.wait(calls, return_when=asyncio.FIRST_COMPLETED)
            await self._node.until_awake()
            self._record(slot, answered.pop().result().value)

    def _record(self, slot: int, primary: int) -> None:
        if primary != self.latest_primary:
            self.latest_primary = primary
            self._term_start = slot
        self.elected_slots = slot
        print(f"slot {slot} has primary {primary}")
        self._node.notify()

    def is_up_to_date(self) -> bool:
        return self.elected_slots == self._node.slot

    def holds_lease(self) -> bool:
        return self.is_up_to_date() and self.latest_primary == self._node.id

    def own_lease(self) -> Lease:
        return Lease(holder=self._node.id, slot=self._node.slot)

    def is_broken(self, lease: Lease) -> bool:
        """Whether somebody else is known to have been primary in the lease's slot or since."""
        if self.elected_slots < lease.slot:
            return False
        return bool(lease.holder != self.latest_primary or lease.slot < self._term_start)

    def is_in_force(self, lease: Lease) -> bool:
        """Whether the holder is known to have been primary from the lease's slot until now."""
        return self.is_up_to_date() and lease.slot <= self._node.slot and not self.is_broken(lease)
