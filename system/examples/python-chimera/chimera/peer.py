"""Calls to one other node."""

import asyncio

import grpc
import peers_pb2_grpc

from . import wire
from .model import Entry, Prepare, Reply, Request

CHANNEL_OPTIONS = [
    # By default gRPC waits up to two minutes before it connects again.
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 100),
    ("grpc.enable_http_proxy", 0),
]


class CallFailed(Exception):
    def __init__(self, node_is_down: bool) -> None:
        super().__init__()
        self.node_is_down = node_is_down


class Peer:
    """No call has a deadline, because a node that is only slow is not down."""

    def __init__(self, address: str, working: asyncio.Event) -> None:
        self._channel = grpc.aio.insecure_channel(address, options=CHANNEL_OPTIONS)
        self._stub = peers_pb2_grpc.PeerStub(self._channel)
        self._working = working

    async def ask(self, request: Request) -> Reply:
        await self._working.wait()
        try:
            if isinstance(request, Prepare):
                reply = await self._stub.Prepare(wire.encode_prepare(request))
            else:
                reply = await self._stub.Accept(wire.encode_accept(request))
        except grpc.aio.AioRpcError as error:
            raise CallFailed(node_is_down=error.code() == grpc.StatusCode.UNAVAILABLE) from error
        return wire.decode_reply(reply)

    async def announce(self, entry: Entry) -> None:
        await self._working.wait()
        try:
            await self._stub.Announce(wire.encode_entry(entry))
        except grpc.aio.AioRpcError:
            pass  # The node will learn the entry when it next proposes.
