"""Calls to one other server. They have no deadline, because a slow peer is not a dead one."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any, TypeAlias

import grpc

from dadtkv.common.tasks import spawn

Message: TypeAlias = Any  # The generated protobuf classes have no types.
Method: TypeAlias = Callable[[Message], Awaitable[Message]]

RETRY_PAUSE_SECONDS = 0.1
MESSAGE_SIZE_OPTION = ("grpc.max_receive_message_length", 64 << 20)
CHANNEL_OPTIONS = [
    MESSAGE_SIZE_OPTION,
    ("grpc.enable_http_proxy", 0),
    # By default gRPC waits up to two minutes before it connects again.
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 300),
]


class Link:
    def __init__(self, address: str, stub_class: Any) -> None:
        self.stub = stub_class(grpc.aio.insecure_channel(address, options=CHANNEL_OPTIONS))
        self._replies = 0
        self._turn_to_retry = asyncio.Lock()

    async def try_once(self, method: Method, request: Message) -> Message | None:
        """Returns the reply, or None if the call fails."""
        try:
            reply = await method(request)
        except grpc.aio.AioRpcError:
            return None
        self._replies += 1
        return reply

    async def call(self, method: Method, request: Message) -> Message:
        """Repeats a call until it succeeds. Cancelling ends the repeats, but not an attempt on its way."""
        while True:
            replies_before = self._replies
            reply = await asyncio.shield(spawn(self.try_once(method, request)))
            if reply is not None:
                return reply
            # Failed calls take turns, so a dead peer costs little however many wait for it.
            # After any reply they all go at once.
            async with self._turn_to_retry:
                if self._replies == replies_before:
                    await asyncio.sleep(RETRY_PAUSE_SECONDS)

    def send(self, method: Method, request: Message) -> None:
        """Delivers a request in the background."""
        spawn(self.call(method, request))
