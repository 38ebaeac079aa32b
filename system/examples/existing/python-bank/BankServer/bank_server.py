"""A bank server. Arguments: process id, start of the first slot."""

import asyncio
import sys
from decimal import Context, Decimal
from pathlib import Path
from typing import Any

sys.path += [str(Path(__file__).resolve().parents[1] / folder) for folder in ("Common", "generated")]

import grpc

import teller_pb2 as pb
import teller_pb2_grpc as rpc
from account import Account, key_of
from node import Node
from replica import Replica


async def amount_of(request: Any, context: Any) -> Decimal:
    # A command that cannot be executed would stop every replica, so it must not be ordered.
    amount = Context(traps=[]).create_decimal(request.amount)
    if not amount.is_finite() or not 0 <= amount < 10 ** 18:
        await context.abort(grpc.StatusCode.INVALID_ARGUMENT, f"bad amount: {request.amount!r}")
    return amount


class Teller:
    def __init__(self, replica: Replica) -> None:
        self.replica = replica

    async def _order(self, request: Any, change: Decimal) -> tuple[str, str]:
        node, account = self.replica.node, self.replica.account
        command = pb.Command(id=request.id, change=str(change))
        await node.thawed()
        account.submit(command)
        node.notify()
        await node.until(lambda: key_of(command) in account.results)
        moved, balance = account.results[key_of(command)]
        return f"{moved:f}", f"{balance:f}"

    async def Deposite(self, request: Any, context: Any) -> Any:
        _, balance = await self._order(request, await amount_of(request, context))
        return pb.BalanceReply(balance=balance, is_primary=self.replica.is_primary())

    async def Withdrawal(self, request: Any, context: Any) -> Any:
        moved, balance = await self._order(request, -await amount_of(request, context))
        return pb.WithdrawalReply(value=moved, balance=balance, is_primary=self.replica.is_primary())

    async def ReadBalance(self, request: Any, context: Any) -> Any:
        # Reads are ordered too: a bank that has just thawed holds an old balance.
        _, balance = await self._order(request, Decimal(0))
        return pb.BalanceReply(balance=balance, is_primary=self.replica.is_primary())


async def main() -> None:
    node = Node(sys.argv[1], sys.argv[2])
    replica = Replica(node, Account())
    server = grpc.aio.server()
    rpc.add_ReplicationServicer_to_server(replica, server)
    rpc.add_TellerServicer_to_server(Teller(replica), server)
    await node.listen(server, node.config.banks[node.id])
    await replica.run_elections()


if __name__ == "__main__":
    asyncio.run(main())
