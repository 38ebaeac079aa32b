"""Small tools for tasks that wait."""

import asyncio
from collections.abc import Callable, Coroutine

_background: set[asyncio.Task[None]] = set()


def spawn(work: Coroutine[None, None, None]) -> None:
    """Runs work in the background. The set is needed because asyncio may drop a task that nobody refers to."""
    task = asyncio.create_task(work)
    _background.add(task)
    task.add_done_callback(_background.discard)


class Changes:
    """Wakes the proposer when a reply has come, a position was learned or a slot has begun."""

    def __init__(self) -> None:
        self._event = asyncio.Event()

    def notify(self) -> None:
        self._event.set()
        self._event.clear()

    async def wait(self) -> None:
        await self._event.wait()

    async def wait_until(self, condition: Callable[[], bool]) -> None:
        while not condition():
            await self.wait()
