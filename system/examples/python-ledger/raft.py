"""Raft for servers that crash and stay down, so nothing is written to disk.

All of it runs on one event loop: state changes only between awaits, and needs no locks.
"""
import asyncio
import random
import time
from typing import Callable

import grpc

import ledger_pb2 as pb
import ledger_pb2_grpc as rpc

HEARTBEAT = 0.1
ELECTION_TIMEOUT = (0.6, 1.2)  # Random, so that candidates seldom split the vote.
CALL_TIMEOUT = 1.0
# By default gRPC waits up to two minutes before it dials a lost peer again.
CHANNEL_OPTIONS = [("grpc.initial_reconnect_backoff_ms", 100), ("grpc.max_reconnect_backoff_ms", 500)]


class Deposed(Exception):
    """The leader lost its office with a command in its log, which a successor may still commit."""


class Raft(rpc.RaftServicer):
    def __init__(self, me: int, peers: list[str], apply: Callable[[pb.Command], pb.Receipt]) -> None:
        self.me = me
        self.peers = {peer: rpc.RaftStub(grpc.aio.insecure_channel(peer, CHANNEL_OPTIONS)) for peer in peers}
        self.majority = (len(peers) + 1) // 2 + 1
        self.apply = apply
        self.term = 0
        self.voted_for: int | None = None
        self.votes = 0
        self.is_leader = False
        self.log = [pb.Entry()]  # A dummy, so that every real entry has a predecessor.
        self.commit = 0
        self.matched: dict[str, int] = {}
        self.waiting: dict[int, asyncio.Future[pb.Receipt]] = {}
        self.news = {peer: asyncio.Event() for peer in peers}
        self.tasks = asyncio.TaskGroup()
        self.postpone_election()

    async def run(self) -> None:
        async with self.tasks:
            while True:
                await asyncio.sleep(HEARTBEAT / 4)
                if not self.is_leader and time.monotonic() > self.election_time:
                    self.stand_for_election()

    async def submit(self, command: pb.Command) -> pb.Receipt:
        """Return the command's result once a majority has stored it. For the leader only."""
        result: asyncio.Future[pb.Receipt] = asyncio.Future()
        self.waiting[len(self.log)] = result
        self.propose(command)
        return await result

    # Elections

    def postpone_election(self) -> None:
        self.election_time = time.monotonic() + random.uniform(*ELECTION_TIMEOUT)

    def observe(self, term: int) -> None:
        """Give up any candidacy or office on hearing of a later term."""
        if term <= self.term:
            return
        if self.is_leader:
            self.postpone_election()
        self.term, self.voted_for, self.is_leader = term, None, False
        for result in self.waiting.values():
            if not result.cancelled():
                result.set_exception(Deposed())
        self.waiting.clear()

    def stand_for_election(self) -> None:
        self.observe(self.term + 1)
        self.postpone_election()
        self.voted_for, self.votes = self.me, 0
        self.count_vote()
        request = pb.VoteRequest(
            term=self.term, candidate=self.me, last_index=len(self.log) - 1, last_term=self.log[-1].term)
        for peer in self.peers:
            self.tasks.create_task(self.ask_for_vote(peer, request))

    async def ask_for_vote(self, peer: str, request: pb.VoteRequest) -> None:
        try:
            reply = await self.peers[peer].Vote(request, timeout=CALL_TIMEOUT)
        except grpc.RpcError:
            return  # The next election asks again.
        self.observe(reply.term)
        if reply.granted and self.term == request.term:
            self.count_vote()

    def count_vote(self) -> None:
        self.votes += 1
        if self.votes == self.majority:
            self.is_leader = True
            self.matched = dict.fromkeys(self.peers, 0)
            self.propose(pb.Command())  # Entries of earlier terms commit only behind one of this term.
            for peer in self.peers:
                self.tasks.create_task(self.replicate(peer, self.term))

    async def Vote(self, request: pb.VoteRequest, context: grpc.aio.ServicerContext) -> pb.VoteReply:
        self.observe(request.term)
        # A candidate with an older log might lack a committed entry.
        up_to_date = (request.last_term, request.last_index) >= (self.log[-1].term, len(self.log) - 1)
        granted = request.term == self.term and self.voted_for in (None, request.candidate) and up_to_date
        if granted:
            self.voted_for = request.candidate
            self.postpone_election()
        return pb.VoteReply(term=self.term, granted=granted)

    # Replication

    def propose(self, command: pb.Command) -> None:
        self.log.append(pb.Entry(term=self.term, command=command))
        for news in self.news.values():
            news.set()
        self.commit_what_a_majority_has()

    async def replicate(self, peer: str, term: int) -> None:
        """Keep one follower's log equal to ours for as long as the term lasts."""
        prev = self.commit
        while self.term == term:
            self.news[peer].clear()
            request = pb.AppendRequest(
                term=term, prev_index=prev, prev_term=self.log[prev].term,
                entries=self.log[prev + 1:], commit=self.commit)
            try:
                reply = await self.peers[peer].Append(request, timeout=CALL_TIMEOUT)
            except grpc.RpcError:
                await asyncio.sleep(HEARTBEAT)
                continue
            self.observe(reply.term)
            if self.term != term:
                return
            if not reply.accepted:
                prev = reply.commit  # Logs always agree on what is committed.
                continue
            prev = self.matched[peer] = prev + len(request.entries)
            self.commit_what_a_majority_has()
            try:
                await asyncio.wait_for(self.news[peer].wait(), HEARTBEAT)
            except TimeoutError:
                pass  # An empty Append is the heartbeat.

    async def Append(self, request: pb.AppendRequest, context: grpc.aio.ServicerContext) -> pb.AppendReply:
        self.observe(request.term)
        if request.term < self.term:
            return pb.AppendReply(term=self.term)
        self.postpone_election()
        prev = request.prev_index
        if prev >= len(self.log) or self.log[prev].term != request.prev_term:
            return pb.AppendReply(term=self.term, commit=self.commit)
        for index, entry in enumerate(request.entries, prev + 1):
            # Cut the log only at a conflict: a delayed Append must not erase what came after it.
            if index == len(self.log) or self.log[index].term != entry.term:
                self.log[index:] = [entry]
        self.commit_up_to(min(request.commit, prev + len(request.entries)))
        return pb.AppendReply(term=self.term, accepted=True)

    def commit_what_a_majority_has(self) -> None:
        index = sorted([len(self.log) - 1, *self.matched.values()])[-self.majority]
        if self.log[index].term == self.term:  # An older entry can be overwritten even on a majority.
            self.commit_up_to(index)

    def commit_up_to(self, index: int) -> None:
        while self.commit < index:
            self.commit += 1
            receipt = self.apply(self.log[self.commit].command)
            result = self.waiting.pop(self.commit, None)
            if result is not None and not result.cancelled():
                result.set_result(receipt)
