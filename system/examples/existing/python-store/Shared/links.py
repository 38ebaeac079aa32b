"""Reliable messages to a group of servers."""

import asyncio
from collections.abc import Iterable
from typing import Any

import grpc

OPTIONS = [("grpc.max_reconnect_backoff_ms", 500)]


async def deliver(method: Any, message: Any) -> Any:
    """Tries until the peer answers, so a crashed peer never counts as a reply."""
    while True:
        try:
            return await method(message, wait_for_ready=True)
        except grpc.RpcError:
            await asyncio.sleep(0.2)


class Group:
    def __init__(self, stub: Any, addresses: Iterable[str]) -> None:
        self._stubs = [stub(grpc.aio.insecure_channel(address, OPTIONS)) for address in addresses]
        # A queue for each peer, so that a crashed one holds up only one call.
        self._outboxes: list[asyncio.Queue[tuple[Any, Any]]] = [asyncio.Queue() for _ in self._stubs]
        self._senders = [asyncio.create_task(self._send(outbox)) for outbox in self._outboxes]

    async def _send(self, outbox: asyncio.Queue[tuple[Any, Any]]) -> None:
        while True:
            await deliver(*await outbox.get())

    def tell(self, method: str, message: Any) -> None:
        for stub, outbox in zip(self._stubs, self._outboxes):
            outbox.put_nowait((getattr(stub, method), message))

    async def ask_majority(self, method: str, message: Any) -> list[Any]:
        """The first replies of a majority of the whole group, whoever is crashed or suspected."""
        calls = {asyncio.create_task(deliver(getattr(stub, method), message)) for stub in self._stubs}
        replies: list[Any] = []
        try:
            while len(replies) <= len(self._stubs) // 2:
                done, calls = await asyncio.wait(calls, return_when=asyncio.FIRST_COMPLETED)
                replies += [call.result() for call in done]
            return replies
        finally:
            for call in calls:
                call.cancel()
