"""Assembles and runs a bank server."""

import asyncio

from boneybank_pb2_grpc import BoneyStub, add_BankServicer_to_server
from control_pb2_grpc import add_ControlServicer_to_server
from peers_pb2_grpc import ReplicaStub, add_ReplicaServicer_to_server

from bank.bank_service import BankService
from bank.log import Log
from bank.operations import Operations
from bank.primary import Primary
from bank.replica_service import ReplicaService
from bank.succession import Succession
from common.channel import Channel
from common.config import Config, from_command_line
from common.control import ControlService
from common.node import Node
from common.quorum import Quorum
from common.transport import new_server, serve


async def main(config: Config) -> None:
    node = Node(config)
    boney = [Channel(node, member, BoneyStub) for member in config.tier("boney")]
    peers = [Channel(node, member, ReplicaStub) for member in config.peers()]
    succession = Succession(node, boney)
    operations = Operations(node)
    log = Log(node, operations)
    primary = Primary(node, Quorum(node, peers), succession, log, operations)

    def summarize() -> str:
        return (
            f"slot {succession.elected_slots} has primary {succession.latest_primary}, "
            f"{log.executed} executed, {len(operations.waiting)} waiting"
        )

    server = new_server(config.me.address)
    add_ControlServicer_to_server(ControlService(node, summarize), server)
    add_BankServicer_to_server(BankService(node, succession, operations), server)
    add_ReplicaServicer_to_server(ReplicaService(node, succession, log, operations), server)
    await serve(server, [
        succession.elect_every_slot(),
        primary.run(),
        *(channel.run() for channel in boney + peers),
        *(primary.keep_informed(peer) for peer in peers),
    ])


if __name__ == "__main__":
    asyncio.run(main(from_command_line()))
