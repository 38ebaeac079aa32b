"""Boney's state machine: the value of each slot, and the swaps that wait for one."""

import asyncio

from peers_pb2 import Swap

from common.node import Node


class Slots:
    def __init__(self, node: Node) -> None:
        self._node = node
        self._values: dict[int, asyncio.Future[int]] = {}
        # One swap for each open slot is enough: any other would only read the winner's value.
        self.unordered: dict[int, Swap] = {}

    async def compare_and_swap(self, slot: int, proposed: int) -> int:
        value = self._value_of(slot)
        if not value.done():
            self.unordered.setdefault(slot, Swap(slot=slot, value=proposed))
            self._node.notify()
        # Shielded, so that a caller who hangs up does not cancel the value for the others.
        return await asyncio.shield(value)

    def execute(self, swap: Swap) -> None:
        self.unordered.pop(swap.slot, None)
        value = self._value_of(swap.slot)
        if not value.done():
            value.set_result(swap.value)
            print(f"slot {swap.slot} has value {swap.value}")

    def _value_of(self, slot: int) -> asyncio.Future[int]:
        return self._values.setdefault(slot, asyncio.Future())
