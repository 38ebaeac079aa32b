"""One server of the bank. Usage: server.py ID COUNT BASE_PORT. Server n listens at BASE_PORT + n."""
import asyncio
import sys
from collections import Counter

import grpc

import ledger_pb2 as pb
import ledger_pb2_grpc as rpc
from raft import Deposed, Raft


class Accounts:
    """The state machine. Every server applies the same commands in the same order."""

    def __init__(self) -> None:
        self.balances: Counter[str] = Counter()
        self.receipts: dict[int, pb.Receipt] = {}

    def apply(self, command: pb.Command) -> pb.Receipt:
        if command.WhichOneof("kind") is None:  # A new leader's first entry.
            return pb.Receipt()
        # A repeated request can be in the log twice, so this is the place to recognise it.
        if command.request_id not in self.receipts:
            self.receipts[command.request_id] = self.execute(command)
        return self.receipts[command.request_id]

    def execute(self, command: pb.Command) -> pb.Receipt:
        match command.WhichOneof("kind"):
            case "pay_in":
                return self.change(command.pay_in.account, command.pay_in.cents)
            case "pay_out":
                return self.change(command.pay_out.account, -command.pay_out.cents)
            case "move":
                receipt = self.change(command.move.payer, -command.move.cents)
                if receipt.status == pb.OK:
                    self.change(command.move.payee, command.move.cents)
                return receipt
            case _:
                return pb.Receipt(status=pb.OK, balance=self.balances[command.inquire.account])

    def change(self, account: str, cents: int) -> pb.Receipt:
        if self.balances[account] + cents < 0:
            return pb.Receipt(status=pb.INSUFFICIENT_FUNDS, balance=self.balances[account])
        self.balances[account] += cents
        return pb.Receipt(status=pb.OK, balance=self.balances[account])


class Teller(rpc.TellerServicer):
    def __init__(self, raft: Raft) -> None:
        self.raft = raft

    async def PayIn(self, request: pb.CashRequest, context: grpc.aio.ServicerContext) -> pb.Receipt:
        return await self.serve(pb.Command(request_id=request.request_id, pay_in=request), context)

    async def PayOut(self, request: pb.CashRequest, context: grpc.aio.ServicerContext) -> pb.Receipt:
        return await self.serve(pb.Command(request_id=request.request_id, pay_out=request), context)

    async def Move(self, request: pb.MoveRequest, context: grpc.aio.ServicerContext) -> pb.Receipt:
        return await self.serve(pb.Command(request_id=request.request_id, move=request), context)

    async def Inquire(self, request: pb.InquiryRequest, context: grpc.aio.ServicerContext) -> pb.Receipt:
        # Reads go through the log too: a leader that is cut off does not know that it has been replaced.
        return await self.serve(pb.Command(request_id=request.request_id, inquire=request), context)

    async def serve(self, command: pb.Command, context: grpc.aio.ServicerContext) -> pb.Receipt:
        if not self.raft.is_leader:
            return pb.Receipt(status=pb.NOT_LEADER)
        try:
            return await self.raft.submit(command)
        except Deposed:
            # NOT_LEADER would promise that the command never takes effect.
            return await context.abort(grpc.StatusCode.ABORTED, "lost the leadership; send the request again")


async def main(me: int, count: int, base_port: int) -> None:
    peers = [f"127.0.0.1:{base_port + n}" for n in range(1, count + 1) if n != me]
    raft = Raft(me, peers, Accounts().apply)
    server = grpc.aio.server()
    rpc.add_RaftServicer_to_server(raft, server)
    rpc.add_TellerServicer_to_server(Teller(raft), server)
    server.add_insecure_port(f"127.0.0.1:{base_port + me}")
    await server.start()
    await raft.run()


if __name__ == "__main__":
    asyncio.run(main(*map(int, sys.argv[1:])))
