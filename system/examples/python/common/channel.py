"""A perfect channel: calls to one peer go out in order, and each is repeated until it succeeds."""

import asyncio
from contextlib import suppress
from typing import Any

import grpc

from common.config import Member
from common.node import Node
from common.transport import connect

_FIRST_PAUSE_SECONDS = 0.02
_LONGEST_PAUSE_SECONDS = 0.5


class Channel:
    def __init__(self, node: Node, peer: Member, stub_class: type) -> None:
        self._node = node
        self._stub = stub_class(connect(peer.address))
        self._queue: asyncio.Queue[tuple[str, object, asyncio.Future[Any]]] = asyncio.Queue()

    def send(self, method: str, request: object) -> asyncio.Future[Any]:
        """Queues a call, which is delivered whether or not anybody awaits its reply."""
        reply: asyncio.Future[Any] = asyncio.Future()
        self._queue.put_nowait((method, request, reply))
        return reply

    async def run(self) -> None:
        while True:
            method, request, reply = await self._queue.get()
            reply.set_result(await self._deliver(method, request))
            self._node.notify()

    async def _deliver(self, method: str, request: object) -> object:
        pause = _FIRST_PAUSE_SECONDS
        while True:
            await self._node.until_awake()
            slot = self._node.slot
            with suppress(grpc.RpcError):
                return await getattr(self._stub, method)(request)
            # A new slot cuts the pause short, because that is when peers wake.
            with suppress(TimeoutError):
                await asyncio.wait_for(self._node.until_after(slot), pause)
            pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)
