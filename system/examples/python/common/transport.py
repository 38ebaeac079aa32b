"""gRPC's settings, for both ends of a connection."""

import asyncio
from collections.abc import Coroutine

import grpc

_MESSAGE_LIMIT = ("grpc.max_receive_message_length", 64 << 20)


def connect(address: str) -> grpc.aio.Channel:
    return grpc.aio.insecure_channel(address, options=[
        _MESSAGE_LIMIT,
        ("grpc.enable_http_proxy", 0),
        # The default back-off grows to two minutes, far beyond the time allowed for an answer.
        ("grpc.initial_reconnect_backoff_ms", 100),
        ("grpc.max_reconnect_backoff_ms", 500),
    ])


def new_server(address: str) -> grpc.aio.Server:
    server = grpc.aio.server(options=[_MESSAGE_LIMIT, ("grpc.so_reuseport", 0)])
    server.add_insecure_port(address)
    return server


async def serve(server: grpc.aio.Server, workers: list[Coroutine[None, None, None]]) -> None:
    """Serves for ever. A worker's exception ends the process, which is easier to diagnose than a stall."""
    await server.start()
    try:
        await asyncio.gather(server.wait_for_termination(), *workers)
    finally:
        await server.stop(None)
