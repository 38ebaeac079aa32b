"""The Replica service: what a backup does with a primary's messages."""

from collections.abc import Callable

import grpc
from peers_pb2 import Lease, ListPendingRequest, Order, Receipt

from bank.log import Log
from bank.operations import Operations
from bank.succession import Succession
from common.gate import refused_while_frozen
from common.node import Node


class ReplicaService:
    def __init__(self, node: Node, succession: Succession, log: Log, operations: Operations) -> None:
        self._node = node
        self._succession = succession
        self._log = log
        self._operations = operations

    async def Tentative(self, order: Order, context: grpc.aio.ServicerContext) -> Receipt:
        def clients_have_asked() -> bool:
            return all(self._operations.is_known(entry.command) for entry in order.entries)

        async with refused_while_frozen(self._node, context):
            granted = await self._admit(order.lease, clients_have_asked)
            if granted:
                self._log.add_tentative(order.entries)
            return Receipt(granted=granted, executed=self._log.executed)

    async def Commit(self, order: Order, context: grpc.aio.ServicerContext) -> Receipt:
        async with refused_while_frozen(self._node, context):
            granted = await self._admit(order.lease)
            if granted:
                self._log.commit(order.entries)
            return Receipt(granted=granted, executed=self._log.executed)

    async def ListPendingRequests(self, request: ListPendingRequest, context: grpc.aio.ServicerContext) -> Receipt:
        async with refused_while_frozen(self._node, context):
            granted = await self._admit(request.lease)
            pending = self._log.everything_after(request.last_known) if granted else []
            return Receipt(granted=granted, executed=self._log.executed, pending=pending)

    async def _admit(self, lease: Lease, ready: Callable[[], bool] = lambda: True) -> bool:
        """Holds a message until its sender is known to be deposed, or to be primary still."""
        succession = self._succession
        await self._node.until(lambda: succession.is_broken(lease) or (succession.is_in_force(lease) and ready()))
        return not succession.is_broken(lease)
