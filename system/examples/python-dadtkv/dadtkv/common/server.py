"""The gRPC server, with the two services that both roles offer."""

from typing import Any, Protocol

import control_pb2
import control_pb2_grpc
import dadtkv_pb2
import dadtkv_pb2_grpc
import grpc

from dadtkv.common.config import Config
from dadtkv.common.link import MESSAGE_SIZE_OPTION, Message


class Role(Protocol):
    def begin_slot(self, slot: int, suspected: frozenset[str]) -> None: ...

    def describe(self) -> str: ...


class ControlService:
    def __init__(self, role: Role) -> None:
        self._role = role

    async def BeginSlot(self, request: Message, context: object) -> Message:
        # DADTKV's servers crash instead of freezing, so request.frozen is not needed.
        self._role.begin_slot(request.slot, frozenset(request.suspected))
        return control_pb2.BeginSlotReply()

    async def Status(self, request: Message, context: object) -> Message:
        return control_pb2.StatusReply(summary=self._role.describe())


class InspectionService:
    def __init__(self, role: Role) -> None:
        self._role = role

    async def Status(self, request: Message, context: object) -> Message:
        print(self._role.describe())
        return dadtkv_pb2.Ack()


def new_server(config: Config, role: Role) -> Any:
    """Returns a server that has not started yet, so that the role can add its own services."""
    server = grpc.aio.server(options=[MESSAGE_SIZE_OPTION])
    control_pb2_grpc.add_ControlServicer_to_server(ControlService(role), server)
    dadtkv_pb2_grpc.add_InspectionServicer_to_server(InspectionService(role), server)
    server.add_insecure_port(config.addresses[config.own_id])
    return server
