"""The Bank service, which clients call."""

import grpc
from boneybank_pb2 import BankReply, BankRequest
from peers_pb2 import Command

from bank.accounts import is_amount
from bank.operations import Operations
from bank.succession import Succession
from common.gate import refused_while_frozen
from common.node import Node


class BankService:
    def __init__(self, node: Node, succession: Succession, operations: Operations) -> None:
        self._node = node
        self._succession = succession
        self._operations = operations

    async def Deposit(self, request: BankRequest, context: grpc.aio.ServicerContext) -> BankReply:
        return await self._answer(Command.DEPOSIT, request, context)

    async def Withdraw(self, request: BankRequest, context: grpc.aio.ServicerContext) -> BankReply:
        return await self._answer(Command.WITHDRAW, request, context)

    async def ReadBalance(self, request: BankRequest, context: grpc.aio.ServicerContext) -> BankReply:
        return await self._answer(Command.READ, request, context)

    async def _answer(self, kind: int, request: BankRequest, context: grpc.aio.ServicerContext) -> BankReply:
        async with refused_while_frozen(self._node, context):
            # Once ordered, a command that cannot be executed would stop every replica.
            if kind != Command.READ and not is_amount(request.amount):
                await context.abort(grpc.StatusCode.INVALID_ARGUMENT, f"{request.amount!r} is not an amount")
            outcome = await self._operations.submit(Command(
                kind=kind, client=request.client, number=request.number, account=request.account, amount=request.amount
            ))
            return BankReply(
                value="" if outcome.withdrawn is None else f"{outcome.withdrawn:f}",
                balance=f"{outcome.balance:f}",
                primary=self._succession.holds_lease(),
                seq=outcome.seq,
            )
