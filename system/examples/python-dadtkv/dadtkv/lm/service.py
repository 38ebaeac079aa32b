"""The lease manager's gRPC services."""

from typing import Any

import dadtkv_pb2
import dadtkv_pb2_grpc
import grpc
import peers_pb2_grpc

from dadtkv.common.config import Config
from dadtkv.common.design import Design
from dadtkv.common.lease import Lease
from dadtkv.common.link import Message
from dadtkv.common.server import new_server
from dadtkv.lm.manager import LeaseManager


class LeaseManagerService:
    def __init__(self, config: Config, manager: LeaseManager) -> None:
        self._config = config
        self._manager = manager

    async def RequestLease(self, request: Message, context: Any) -> Message:
        if request.manager not in self._config.transaction_managers:
            await context.abort(grpc.StatusCode.INVALID_ARGUMENT, f"'{request.manager}' is no transaction manager")
        self._manager.add_request(Lease.from_message(request))
        return dadtkv_pb2.Ack()


async def serve(config: Config, design: Design) -> None:
    manager = LeaseManager(config, design)
    server = new_server(config, manager)
    dadtkv_pb2_grpc.add_LeaseManagerServicer_to_server(LeaseManagerService(config, manager), server)
    peers_pb2_grpc.add_PaxosServicer_to_server(manager.paxos.service, server)
    await server.start()
    await manager.run()
