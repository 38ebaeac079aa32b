"""A server's view of the present slot, and the means to wait for a change.

Everything runs on one event loop, so state needs no locks: it can only change at an await.
"""

import asyncio
from collections.abc import Callable

from common.config import Config


class Node:
    def __init__(self, config: Config) -> None:
        self.id = config.me.id
        self.group = sorted(member.id for member in config.tier(config.me.role))
        self.majority = len(self.group) // 2 + 1
        self.slot = 0
        self.frozen = False
        self._leaders: dict[int, int] = {}
        self._changed = asyncio.Event()

    def begin_slot(self, slot: int, frozen: bool, suspected: set[int]) -> None:
        self.slot = slot
        self.frozen = frozen
        self._leaders[slot] = min(member for member in self.group if member not in suspected)
        self.notify()

    def leader_in(self, slot: int) -> int:
        return self._leaders[slot]

    def leads(self) -> bool:
        return self._leaders.get(self.slot) == self.id

    def notify(self) -> None:
        """Must follow every change to state that a condition of `until` reads."""
        self._changed.set()
        self._changed = asyncio.Event()

    async def until(self, condition: Callable[[], bool]) -> None:
        """Returns once the condition holds and the server is awake. This is what stops a frozen server's work."""
        while self.frozen or not condition():
            await self._changed.wait()

    async def until_awake(self) -> None:
        await self.until(lambda: True)

    async def until_after(self, slot: int) -> None:
        await self.until(lambda: self.slot > slot)
