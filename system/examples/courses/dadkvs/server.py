"""A right solution for the first acceptors: server.py BASE_PORT ID. Paxos agrees on ever longer logs."""

import asyncio
import json
import sys
from typing import Any

import grpc

import dadkvs_pb2 as pb
import dadkvs_pb2_grpc as rpc

SERVERS, ACCEPTORS, QUORUM = 5, 3, 2
FREEZE, WAKE = 2, 3
# A transaction is its request's fields, with the id first.
Log = list[list[int]]


def highest(replies: list[Any]) -> int:
    """Return the highest ballot that some acceptors have promised."""
    return max(reply[0] for reply in replies)


class Server(rpc.DadkvsMainServiceServicer, rpc.DadkvsConsoleServiceServicer):
    def __init__(self, base_port: int, me: int) -> None:
        channels = [grpc.aio.insecure_channel(f"127.0.0.1:{base_port + i}") for i in range(SERVERS)]
        self.peers = [channel.unary_unary("/Peer/Step") for channel in channels]
        self.me = me
        self.round = 0
        self.promised = -1
        self.accepted: tuple[int, Log] = (-1, [])
        self.values: dict[int, tuple[int, int]] = {}
        self.outcomes: dict[int, bool] = {}
        self.waiting: Log = []
        self.changed = asyncio.Condition()
        self.awake = asyncio.Event()
        self.awake.set()
        self.leading: asyncio.Task[None] | None = None
        self.calls: set[asyncio.Future[Any]] = set()

    async def step(self, request: bytes, context: Any) -> bytes:
        kind, ballot, log = json.loads(request)
        if kind == "learn":
            await self.learn(log)
        elif ballot >= self.promised:
            self.promised = ballot
            if kind == "accept" and (ballot, len(log)) > (self.accepted[0], len(self.accepted[1])):
                self.accepted = (ballot, log)
        return json.dumps([self.promised, *self.accepted]).encode()

    async def learn(self, log: Log) -> None:
        for place in range(len(self.outcomes), len(log)):
            request, key1, version1, key2, version2, key, value = log[place]
            fresh = [self.values.get(k, (0, 0))[1] for k in (key1, key2)] == [version1, version2]
            self.outcomes[request] = fresh
            if fresh:
                self.values[key] = (value, place + 1)
        async with self.changed:
            self.changed.notify_all()

    def send(self, count: int, *message: Any) -> list[asyncio.Future[Any]]:
        request = json.dumps(message).encode()
        calls = [asyncio.ensure_future(peer(request, wait_for_ready=True)) for peer in self.peers[:count]]
        # The loop holds only weak references to its tasks.
        self.calls = {call for call in self.calls if not call.done()} | set(calls)
        return calls

    async def ask(self, kind: str, ballot: int, log: Log) -> list[Any]:
        """Return the replies of a quorum of the acceptors."""
        replies: list[Any] = []
        for call in asyncio.as_completed(self.send(ACCEPTORS, kind, ballot, log)):
            try:
                replies.append(json.loads(await call))
            except grpc.RpcError:
                continue
            if len(replies) == QUORUM:
                return replies
        return await self.ask(kind, ballot, log)

    async def lead(self) -> None:
        while True:
            # A ballot is never used twice, since its two logs could differ.
            self.round += 1
            ballot = self.round * SERVERS + self.me
            replies = await self.ask("prepare", ballot, [])
            log = max(replies, key=lambda reply: (reply[1], len(reply[2])))[2]
            while highest(replies) == ballot:
                log = log + [transaction for transaction in self.waiting if transaction not in log]
                replies = await self.ask("accept", ballot, log)
                if highest(replies) == ballot:
                    self.send(SERVERS, "learn", ballot, log)
                    async with self.changed:
                        await self.changed.wait_for(lambda: any(t not in log for t in self.waiting))
            self.round = highest(replies) // SERVERS

    async def read(self, request: pb.Read, context: Any) -> pb.Value:
        await self.awake.wait()
        value, timestamp = self.values.get(request.key, (0, 0))
        return pb.Value(value=value, timestamp=timestamp)

    async def committx(self, request: pb.Commit, context: Any) -> pb.Outcome:
        await self.awake.wait()
        transaction = [getattr(request, field.name) for field in request.DESCRIPTOR.fields]
        async with self.changed:
            self.waiting.append(transaction)
            self.changed.notify_all()
            await self.changed.wait_for(lambda: request.reqid in self.outcomes)
            self.waiting.remove(transaction)
        return pb.Outcome(ack=self.outcomes[request.reqid])

    async def setleader(self, request: pb.Leader, context: Any) -> pb.Nothing:
        if self.leading:
            self.leading.cancel()
        self.leading = asyncio.create_task(self.lead()) if request.isleader else None
        return pb.Nothing()

    async def setdebug(self, request: pb.Mode, context: Any) -> pb.Nothing:
        if request.mode == FREEZE:
            self.awake.clear()
        elif request.mode == WAKE:
            self.awake.set()
        return pb.Nothing()


async def serve(base_port: int, me: int) -> None:
    replica = Server(base_port, me)
    peer = grpc.method_handlers_generic_handler("Peer", {"Step": grpc.unary_unary_rpc_method_handler(replica.step)})
    server = grpc.aio.server(handlers=[peer])
    rpc.add_DadkvsMainServiceServicer_to_server(replica, server)
    rpc.add_DadkvsConsoleServiceServicer_to_server(replica, server)
    server.add_insecure_port(f"127.0.0.1:{base_port + me}")
    await server.start()
    await server.wait_for_termination()


if __name__ == "__main__":
    asyncio.run(serve(int(sys.argv[1]), int(sys.argv[2])))
