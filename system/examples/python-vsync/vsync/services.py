"""The three gRPC services, on the member's one port."""

import asyncio
from collections.abc import AsyncIterator

import control_pb2
import control_pb2_grpc
import grpc
import peers_pb2
import peers_pb2_grpc
import vsync_pb2
import vsync_pb2_grpc

from .config import Config
from .design import Design
from .node import Node

SERVER_OPTIONS = [("grpc.max_receive_message_length", 64 * 1024 * 1024)]


class ControlService:
    def __init__(self, node: Node) -> None:
        self._node = node

    async def BeginSlot(self, request: control_pb2.BeginSlotRequest, _context: object) -> control_pb2.BeginSlotReply:
        # In this assignment members crash and are never frozen.
        self._node.begin_slot(request.slot, list(request.suspected))
        return control_pb2.BeginSlotReply()

    async def Status(self, _request: control_pb2.StatusRequest, _context: object) -> control_pb2.StatusReply:
        return control_pb2.StatusReply(summary=self._node.summary())


class MemberService:
    def __init__(self, node: Node) -> None:
        self._node = node

    async def Multicast(self, request: vsync_pb2.Message, _context: object) -> vsync_pb2.Receipt:
        await self._node.multicast(request)
        return vsync_pb2.Receipt()

    async def Watch(self, _request: vsync_pb2.WatchRequest, _context: object) -> AsyncIterator[vsync_pb2.Event]:
        async for event in self._node.history.follow():
            yield event


class PeerService:
    def __init__(self, node: Node) -> None:
        self._node = node

    async def Receive(self, request: peers_pb2.Batch, _context: object) -> peers_pb2.BatchReply:
        await self._node.receive(request)
        return peers_pb2.BatchReply()


async def serve(config: Config, design: Design) -> None:
    # In a task group, a bug in a background task ends the process instead of going unnoticed.
    async with asyncio.TaskGroup() as tasks:
        node = Node(config, design, tasks)
        server = grpc.aio.server(options=SERVER_OPTIONS)
        control_pb2_grpc.add_ControlServicer_to_server(ControlService(node), server)
        vsync_pb2_grpc.add_MemberServicer_to_server(MemberService(node), server)
        peers_pb2_grpc.add_PeerServicer_to_server(PeerService(node), server)
        server.add_insecure_port(config.addresses[config.own_id])
        await server.start()
        await server.wait_for_termination()
