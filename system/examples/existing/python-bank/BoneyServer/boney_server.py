"""A Boney server. Arguments: process id, start of the first slot."""

import asyncio
import sys
from pathlib import Path
from typing import Any

sys.path += [str(Path(__file__).resolve().parents[1] / folder) for folder in ("Common", "generated")]

import grpc

import teller_pb2 as pb
import teller_pb2_grpc as rpc
from node import Node
from synod import Synod


class Election:
    def __init__(self, node: Node, synod: Synod) -> None:
        self.node = node
        self.synod = synod
        self.proposed: set[int] = set()

    async def CompareAndSwap(self, request: Any, context: Any) -> Any:
        await self.node.thawed()
        if request.slot not in self.proposed:
            self.proposed.add(request.slot)
            self.node.spawn(self.synod.propose(request.slot, request.primary))
        await self.node.until(lambda: request.slot in self.synod.decided)
        return pb.SlotValue(slot=request.slot, primary=self.synod.decided[request.slot])


async def main() -> None:
    node = Node(sys.argv[1], sys.argv[2])
    synod = Synod(node)
    server = grpc.aio.server()
    rpc.add_SynodServicer_to_server(synod, server)
    rpc.add_ElectionServicer_to_server(Election(node, synod), server)
    await node.listen(server, node.config.boneys[node.id])
    await server.wait_for_termination()


if __name__ == "__main__":
    asyncio.run(main())
