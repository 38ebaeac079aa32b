"""The present slot and its suspicions."""

import asyncio

from .config import Config


class View:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.slot = 0
        self.suspected: frozenset[str] = frozenset()
        self._slot_over = asyncio.Event()

    @property
    def coordinator(self) -> str:
        return next(name for name in self.config.participants if name not in self.suspected)

    def begin_slot(self, slot: int, suspected: frozenset[str]) -> None:
        self.slot = slot
        self.suspected = suspected
        self._slot_over.set()
        self._slot_over = asyncio.Event()

    async def pause(self, seconds: float) -> None:
        """Sleeps, but wakes when a slot begins, because peers come back at that moment."""
        try:
            async with asyncio.timeout(seconds):
                await self._slot_over.wait()
        except TimeoutError:
            pass
