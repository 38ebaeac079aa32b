"""What both kinds of server have: the slot clock, freezing, and perfect channels."""

import asyncio
import time
from collections.abc import Callable, Coroutine, Iterable
from datetime import datetime
from typing import Any

import grpc

from config import Config

OPTIONS = [("grpc.max_reconnect_backoff_ms", 500), ("grpc.max_receive_message_length", -1)]


def connect(stub: Any, addresses: Iterable[str]) -> list[Any]:
    return [stub(grpc.aio.insecure_channel(address, OPTIONS)) for address in addresses]


class Node:
    def __init__(self, process: str, start: str) -> None:
        self.id = int(process)
        self.config = Config()
        self._start = datetime.fromisoformat(start).timestamp()
        self._tasks: set[asyncio.Task[Any]] = set()
        self._changed = asyncio.Event()

    def slot(self) -> int:
        return max(0, int((time.time() - self._start) // self.config.slot_seconds) + 1)

    async def reach(self, slot: int) -> None:
        while self.slot() < slot:
            await asyncio.sleep(self._start + (slot - 1) * self.config.slot_seconds - time.time())

    async def thawed(self) -> None:
        while self.id in self.config.frozen(slot := self.slot()):
            await self.reach(slot + 1)

    def trusted(self, group: Iterable[int], slot: int) -> list[int]:
        """The members that this process does not suspect, leader first. It never suspects itself."""
        return sorted(set(group) - self.config.suspected(slot) | {self.id})

    def notify(self) -> None:
        self._changed.set()
        self._changed = asyncio.Event()

    async def until(self, condition: Callable[[], object]) -> None:
        """Waits for a condition, which is tested again after each notify()."""
        while not condition():
            await self._changed.wait()
        await self.thawed()

    def spawn(self, work: Coroutine[Any, Any, Any]) -> asyncio.Task[Any]:
        # asyncio keeps only weak references to tasks.
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task

    async def _call(self, method: Any, message: Any) -> Any:
        while True:
            await self.thawed()
            try:
                return await method(message, wait_for_ready=True)
            except grpc.RpcError:
                await asyncio.sleep(0.2)

    def broadcast(self, stubs: list[Any], method: str, message: Any) -> list[asyncio.Task[Any]]:
        return [self.spawn(self._call(getattr(stub, method), message)) for stub in stubs]

    async def ask(self, stubs: list[Any], method: str, message: Any, needed: int = 0) -> list[Any]:
        """Sends to everyone and returns the first replies: a majority, unless told how many."""
        answered: asyncio.Queue[asyncio.Task[Any]] = asyncio.Queue()
        for call in self.broadcast(stubs, method, message):
            call.add_done_callback(answered.put_nowait)
        replies = [(await answered.get()).result() for _ in range(needed or len(stubs) // 2 + 1)]
        await self.thawed()
        return replies

    async def listen(self, server: Any, address: str) -> None:
        server.add_insecure_port(address)
        await server.start()
        print(f"Process {self.id} is listening on {address}", flush=True)
