"""The gRPC services of a Boney server."""

import grpc
from boneybank_pb2 import CompareAndSwapReply, CompareAndSwapRequest
from peers_pb2 import DecideReply, DecideRequest, PrepareRequest, Proposal, Vote

from boney.acceptor import Acceptor
from boney.learner import Learner
from boney.slots import Slots
from common.gate import refused_while_frozen
from common.node import Node


class BoneyService:
    def __init__(self, node: Node, slots: Slots) -> None:
        self._node = node
        self._slots = slots

    async def CompareAndSwap(
        self, request: CompareAndSwapRequest, context: grpc.aio.ServicerContext
    ) -> CompareAndSwapReply:
        async with refused_while_frozen(self._node, context):
            value = await self._slots.compare_and_swap(request.slot, request.value)
            return CompareAndSwapReply(slot=request.slot, value=value)


class PaxosService:
    def __init__(self, node: Node, acceptor: Acceptor, learner: Learner) -> None:
        self._node = node
        self._acceptor = acceptor
        self._learner = learner

    async def Prepare(self, request: PrepareRequest, context: grpc.aio.ServicerContext) -> Vote:
        async with refused_while_frozen(self._node, context):
            return self._acceptor.prepare(request)

    async def Accept(self, request: Proposal, context: grpc.aio.ServicerContext) -> Vote:
        async with refused_while_frozen(self._node, context):
            return self._acceptor.accept(request)

    async def Decide(self, request: DecideRequest, context: grpc.aio.ServicerContext) -> DecideReply:
        async with refused_while_frozen(self._node, context):
            self._learner.learn(request.decisions)
            return DecideReply(executed=self._learner.executed)
