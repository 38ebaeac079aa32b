"""Keeps a frozen server from answering."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import grpc

from common.node import Node


@asynccontextmanager
async def refused_while_frozen(node: Node, context: grpc.aio.ServicerContext) -> AsyncIterator[None]:
    """Wraps a handler's body. It checks on the way out too, as the server may freeze while the call waits."""
    await _refuse_if_frozen(node, context)
    yield
    await _refuse_if_frozen(node, context)


async def _refuse_if_frozen(node: Node, context: grpc.aio.ServicerContext) -> None:
    if node.frozen:
        await context.abort(grpc.StatusCode.UNAVAILABLE, "frozen")
