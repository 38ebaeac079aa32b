"""The transaction manager's gRPC services."""

import asyncio

import dadtkv_pb2
import dadtkv_pb2_grpc
import peers_pb2
import peers_pb2_grpc

from dadtkv.common.config import Config
from dadtkv.common.design import Design
from dadtkv.common.lease import Lease
from dadtkv.common.link import Message
from dadtkv.common.server import new_server
from dadtkv.common.tasks import spawn
from dadtkv.tm.history import Transaction
from dadtkv.tm.manager import TransactionManager

ABORT_KEY = "abort"


class TransactionManagerService:
    def __init__(self, manager: TransactionManager) -> None:
        self._manager = manager

    async def TxSubmit(self, request: Message, context: object) -> Message:
        transaction = Transaction(frozenset(request.reads), {write.key: write.value for write in request.writes})
        # gRPC cancels this handler if the client goes away, but the transaction must run to its end.
        values = await asyncio.shield(spawn(self._manager.submit(transaction)))
        if values is None:
            return dadtkv_pb2.TxReply(values=[dadtkv_pb2.DadInt(key=ABORT_KEY)])
        return dadtkv_pb2.TxReply(values=[dadtkv_pb2.DadInt(key=key, value=value) for key, value in values.items()])

    async def DeliverEpoch(self, request: Message, context: object) -> Message:
        self._manager.add_epoch(request.number, [Lease.from_message(lease) for lease in request.leases])
        return dadtkv_pb2.Ack()


class LivenessService:
    async def Ping(self, request: Message, context: object) -> Message:
        return peers_pb2.Empty()


async def serve(config: Config, design: Design) -> None:
    manager = TransactionManager(config, design)
    server = new_server(config, manager)
    dadtkv_pb2_grpc.add_TransactionManagerServicer_to_server(TransactionManagerService(manager), server)
    peers_pb2_grpc.add_PaxosServicer_to_server(manager.paxos.service, server)
    peers_pb2_grpc.add_LivenessServicer_to_server(LivenessService(), server)
    await server.start()
    await server.wait_for_termination()
