"""The three gRPC services of a node."""

import re
from decimal import Decimal
from typing import Any

import chimera_pb2
import control_pb2
import grpc
import peers_pb2

from . import wire
from .log import describe
from .model import Kind
from .node import Node
from .proposer import Proposer
from .wire import Message

Context = Any

AMOUNT = re.compile(r"[0-9]{1,12}(\.[0-9]{1,8})?")


async def refuse_if_failed(node: Node, context: Context) -> None:
    if not node.working.is_set():
        await context.abort(grpc.StatusCode.UNAVAILABLE, "this node was told to fail")


async def read_amount(request: Message, context: Context) -> Decimal:
    if not AMOUNT.fullmatch(request.amount):
        await context.abort(grpc.StatusCode.INVALID_ARGUMENT, f"{request.amount!r} is not an amount such as 10.5")
    return Decimal(request.amount)


class ControlService:
    def __init__(self, node: Node) -> None:
        self._node = node

    async def BeginSlot(self, request: Message, context: Context) -> Message:
        # Chimera's nodes are killed instead of frozen, and they need no suspicions.
        self._node.begin_slot(request.slot)
        return control_pb2.BeginSlotReply()

    async def Status(self, request: Message, context: Context) -> Message:
        node = self._node
        summary = f"life {node.life}, first unknown position {node.log.first_unknown}, balance {node.log.balance:f}"
        return control_pb2.StatusReply(summary=summary)


class ChimeraService:
    def __init__(self, node: Node, proposer: Proposer) -> None:
        self._node = node
        self._proposer = proposer

    async def Deposit(self, request: Message, context: Context) -> Message:
        return await self._perform(Kind.DEPOSIT, request, context)

    async def Withdraw(self, request: Message, context: Context) -> Message:
        return await self._perform(Kind.WITHDRAW, request, context)

    async def Balance(self, request: Message, context: Context) -> Message:
        return await self._perform(Kind.BALANCE, request, context)

    async def Fail(self, request: Message, context: Context) -> Message:
        self._node.working.clear()
        return chimera_pb2.Empty()

    async def Unfail(self, request: Message, context: Context) -> Message:
        self._node.working.set()
        return chimera_pb2.Empty()

    async def Print(self, request: Message, context: Context) -> Message:
        await refuse_if_failed(self._node, context)
        lines = [describe(entry) for entry in self._node.log.all_entries()]
        await self._node.journal.sync()
        return chimera_pb2.Log(lines=lines)

    async def _perform(self, kind: Kind, request: Message, context: Context) -> Message:
        await refuse_if_failed(self._node, context)
        amount = Decimal(0) if kind is Kind.BALANCE else await read_amount(request, context)
        result = await self._proposer.submit(kind, amount)
        await refuse_if_failed(self._node, context)  # Fail may have come while the call was open.
        value = "" if result.withdrawn is None else f"{result.withdrawn:f}"
        return chimera_pb2.Result(value=value, balance=f"{result.balance:f}", position=result.position)


class PeerService:
    def __init__(self, node: Node) -> None:
        self._node = node

    async def Prepare(self, request: Message, context: Context) -> Message:
        await refuse_if_failed(self._node, context)
        reply = await self._node.acceptor.handle(wire.decode_prepare(request))
        return wire.encode_reply(reply)

    async def Accept(self, request: Message, context: Context) -> Message:
        await refuse_if_failed(self._node, context)
        reply = await self._node.acceptor.handle(wire.decode_accept(request))
        return wire.encode_reply(reply)

    async def Announce(self, request: Message, context: Context) -> Message:
        await refuse_if_failed(self._node, context)
        self._node.log.learn((wire.decode_entry(request),))
        await self._node.journal.sync()
        return peers_pb2.Ack()
