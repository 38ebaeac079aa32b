"""The Control service, through which Boneyard begins slots."""

from collections.abc import Callable

import grpc
from control_pb2 import BeginSlotReply, BeginSlotRequest, StatusReply, StatusRequest

from common.node import Node


class ControlService:
    def __init__(self, node: Node, summarize: Callable[[], str]) -> None:
        self._node = node
        self._summarize = summarize

    async def BeginSlot(self, request: BeginSlotRequest, context: grpc.aio.ServicerContext) -> BeginSlotReply:
        self._node.begin_slot(request.slot, request.frozen, {int(member) for member in request.suspected})
        return BeginSlotReply()

    async def Status(self, request: StatusRequest, context: grpc.aio.ServicerContext) -> StatusReply:
        return StatusReply(summary=self._summarize())
