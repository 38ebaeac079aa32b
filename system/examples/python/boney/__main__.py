"""Assembles and runs a Boney server."""

import asyncio

from boneybank_pb2_grpc import add_BoneyServicer_to_server
from control_pb2_grpc import add_ControlServicer_to_server
from peers_pb2_grpc import PaxosStub, add_PaxosServicer_to_server

from boney.acceptor import Acceptor
from boney.learner import Learner
from boney.proposer import Proposer
from boney.services import BoneyService, PaxosService
from boney.slots import Slots
from common.channel import Channel
from common.config import Config, from_command_line
from common.control import ControlService
from common.node import Node
from common.quorum import Quorum
from common.transport import new_server, serve


async def main(config: Config) -> None:
    node = Node(config)
    peers = [Channel(node, peer, PaxosStub) for peer in config.peers()]
    slots = Slots(node)
    acceptor = Acceptor()
    learner = Learner(node, slots)
    proposer = Proposer(node, Quorum(node, peers), acceptor, learner, slots)

    def summarize() -> str:
        return f"ballot {acceptor.promised_ballot}, {learner.executed} decided, open slots {sorted(slots.unordered)}"

    server = new_server(config.me.address)
    add_ControlServicer_to_server(ControlService(node, summarize), server)
    add_BoneyServicer_to_server(BoneyService(node, slots), server)
    add_PaxosServicer_to_server(PaxosService(node, acceptor, learner), server)
    await serve(server, [
        proposer.run(),
        *(peer.run() for peer in peers),
        *(learner.keep_informed(peer) for peer in peers),
    ])


if __name__ == "__main__":
    asyncio.run(main(from_command_line()))
