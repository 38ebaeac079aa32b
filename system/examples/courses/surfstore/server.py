"""A right solution: server.py INDEX CONFIG. The leader sends its whole log, which is slow and simple."""

import asyncio
import json
import sys
from pathlib import Path
from typing import Any

import grpc

import surfstore_pb2 as pb
import surfstore_pb2_grpc as rpc

Entry = tuple[str, int, list[str]]


def replay(log: list[Entry]) -> tuple[dict[str, Entry], bool]:
    """Return the files, and whether the last entry has changed one."""
    files: dict[str, Entry] = {}
    fits = False
    for name, version, blocks in log:
        fits = name not in files or version == files[name][1] + 1
        if fits:
            files[name] = (name, version, blocks)
    return files, fits


class Server(rpc.RaftSurfstoreServicer):
    def __init__(self, peers: list[str]) -> None:
        self.peers = [grpc.aio.insecure_channel(peer).unary_unary("/Peer/Append") for peer in peers]
        self.term = 0
        self.log: list[Entry] = []
        self.leads = False
        self.crashed = False
        self.turn = asyncio.Lock()

    async def append(self, request: bytes, context: Any) -> bytes:
        term, log = json.loads(request)
        if self.crashed or term < self.term:
            await context.abort(grpc.StatusCode.UNKNOWN, "refused")
        if term > self.term or len(log) > len(self.log):
            self.log = log
        self.term = term
        self.leads = False
        return b""

    async def replicate(self, context: Any) -> None:
        """Return once a majority has the log. Refuse unless this server leads."""
        while True:
            if self.crashed or not self.leads:
                await context.abort(grpc.StatusCode.UNKNOWN, "crashed" if self.crashed else "not the leader")
            request = json.dumps([self.term, self.log]).encode()
            replies = await asyncio.gather(*(peer(request) for peer in self.peers), return_exceptions=True)
            if 2 * (1 + replies.count(b"")) > 1 + len(self.peers):
                return
            await asyncio.sleep(0.05)

    async def UpdateFile(self, request: pb.File, context: Any) -> pb.Stored:
        async with self.turn:
            if self.leads and not self.crashed:
                self.log.append((request.filename, request.version, list(request.blockHashList)))
            await self.replicate(context)
            return pb.Stored(version=request.version if replay(self.log)[1] else -1)

    async def GetFileInfoMap(self, request: pb.Nothing, context: Any) -> pb.Files:
        async with self.turn:
            await self.replicate(context)
            files = replay(self.log)[0].values()
        return pb.Files(fileInfoMap={f[0]: pb.File(filename=f[0], version=f[1], blockHashList=f[2]) for f in files})

    async def SetLeader(self, request: pb.Nothing, context: Any) -> pb.Nothing:
        self.term += 1
        self.leads = True
        return request

    async def SendHeartbeat(self, request: pb.Nothing, context: Any) -> pb.Nothing:
        await self.replicate(context)
        return request

    async def Crash(self, request: pb.Nothing, context: Any) -> pb.Nothing:
        self.crashed = True
        return request

    async def Restore(self, request: pb.Nothing, context: Any) -> pb.Nothing:
        self.crashed = False
        return request


async def serve(index: int, addresses: list[str]) -> None:
    me = Server(addresses[:index] + addresses[index + 1:])
    peer = grpc.method_handlers_generic_handler("Peer", {"Append": grpc.unary_unary_rpc_method_handler(me.append)})
    server = grpc.aio.server(handlers=[peer])
    rpc.add_RaftSurfstoreServicer_to_server(me, server)
    server.add_insecure_port(addresses[index])
    await server.start()
    await server.wait_for_termination()


if __name__ == "__main__":
    asyncio.run(serve(int(sys.argv[1]), json.loads(Path(sys.argv[2]).read_text())["RaftAddrs"]))
