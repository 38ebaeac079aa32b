"""A Boney or a bank server: server.py ID CONFIG."""

import asyncio
import sys
from dataclasses import dataclass
from pathlib import Path

import grpc

import boneybank_pb2_grpc
import control_pb2
import control_pb2_grpc


@dataclass(frozen=True)
class Member:
    role: str
    address: str


def read_config(path: str) -> dict[str, Member]:
    """Return the servers by id."""
    lines = [line.split() for line in Path(path).read_text().splitlines()]
    return {words[1]: Member(words[2], words[3].removeprefix("http://")) for words in lines if words[:1] == ["P"]}


class Control(control_pb2_grpc.ControlServicer):
    """Holds what Boneyard has said of the present slot."""

    def __init__(self) -> None:
        self.slot = 0
        self.frozen = True
        self.suspected: list[str] = []

    async def BeginSlot(self, request: control_pb2.BeginSlotRequest, context: object) -> control_pb2.BeginSlotReply:
        self.slot, self.frozen, self.suspected = request.slot, request.frozen, list(request.suspected)
        return control_pb2.BeginSlotReply()

    async def Status(self, request: control_pb2.StatusRequest, context: object) -> control_pb2.StatusReply:
        return control_pb2.StatusReply(summary=f"slot {self.slot}, frozen {self.frozen}, suspects {self.suspected}")


class Boney(boneybank_pb2_grpc.BoneyServicer):
    """Needs CompareAndSwap."""


class Bank(boneybank_pb2_grpc.BankServicer):
    """Needs Deposit, Withdraw and ReadBalance, and an election in each slot."""


async def serve(me: Member) -> None:
    server = grpc.aio.server()
    control_pb2_grpc.add_ControlServicer_to_server(Control(), server)
    if me.role == "boney":
        boneybank_pb2_grpc.add_BoneyServicer_to_server(Boney(), server)
    else:
        boneybank_pb2_grpc.add_BankServicer_to_server(Bank(), server)
    server.add_insecure_port(me.address)
    await server.start()
    await server.wait_for_termination()


if __name__ == "__main__":
    asyncio.run(serve(read_config(sys.argv[2])[sys.argv[1]]))
