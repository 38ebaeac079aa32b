"""Lets tasks sleep until the server's state meets a condition."""

import asyncio
from collections.abc import Callable
from contextlib import suppress


class Changes:
    def __init__(self) -> None:
        self._event = asyncio.Event()

    def announce(self) -> None:
        self._event.set()
        self._event = asyncio.Event()

    async def until(self, condition: Callable[[], object]) -> None:
        while not condition():
            await self._event.wait()

    async def within(self, seconds: float, condition: Callable[[], object]) -> bool:
        with suppress(asyncio.TimeoutError):
            await asyncio.wait_for(self.until(condition), seconds)
        return bool(condition())
