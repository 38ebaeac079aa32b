"""Starts one node."""

import asyncio
import os
import sys

import chimera_pb2_grpc
import control_pb2_grpc
import grpc
import peers_pb2_grpc

from .config import Config, read_config
from .design import Design, parse_designs
from .journal import Journal, SlowJournal
from .node import Node
from .proposer import Proposer
from .services import ChimeraService, ControlService, PeerService


async def serve(config: Config, designs: frozenset[Design], data_folder: str) -> None:
    journal = SlowJournal(data_folder) if Design.SLOW_DISK in designs else Journal(data_folder)
    node = Node(config, designs, journal)
    await journal.sync()  # Ballots and the names of operations rest on the number of this life.
    proposer = Proposer(node)

    server = grpc.aio.server()
    control_pb2_grpc.add_ControlServicer_to_server(ControlService(node), server)
    chimera_pb2_grpc.add_ChimeraServicer_to_server(ChimeraService(node, proposer), server)
    peers_pb2_grpc.add_PeerServicer_to_server(PeerService(node), server)
    server.add_insecure_port(config.own_address)
    await server.start()
    print(f"node {node.id} listens at {config.own_address}, in life {node.life}")
    try:
        await proposer.run()
    finally:
        await server.stop(grace=None)


def main() -> None:
    if len(sys.argv) != 4:
        sys.exit("usage: sh run.sh ID CONFIG DATA")
    own_id, config_path, data_folder = sys.argv[1:]
    try:
        designs = parse_designs(os.environ.get("DESIGN", ""))
        config = read_config(config_path, own_id)
    except (OSError, ValueError) as error:
        sys.exit(f"chimera: {error}")
    asyncio.run(serve(config, designs, data_folder))


if __name__ == "__main__":
    main()
