"""A sequence of Paxos instances, numbered from 1. Every member proposes, accepts and learns."""

import random
from collections.abc import Callable
from typing import Any

import dadstore_pb2 as pb
import dadstore_pb2_grpc as rpc
from changes import Changes
from links import Group


class Paxos:
    def __init__(self, name: str, members: dict[str, str], changes: Changes, apply: Callable[[bytes], None]) -> None:
        self.applied = 0
        self._rank, self._size = list(members).index(name), len(members)
        self._group = Group(rpc.AgreementStub, members.values())
        self._changes = changes
        self._apply = apply
        self._promised: dict[int, int] = {}
        self._accepted: dict[int, Any] = {}
        self._decided: dict[int, bytes] = {}

    async def Prepare(self, proposal: Any, context: Any) -> Any:
        instance = proposal.instance
        self._promised[instance] = max(self._promised.get(instance, 0), proposal.ballot)
        return pb.Vote(promised=self._promised[instance], accepted=self._accepted.get(instance))

    async def Accept(self, proposal: Any, context: Any) -> Any:
        instance = proposal.instance
        if proposal.ballot >= self._promised.get(instance, 0):
            self._promised[instance] = proposal.ballot
            self._accepted[instance] = proposal
        return pb.Vote(promised=self._promised[instance])

    async def Decide(self, proposal: Any, context: Any) -> Any:
        self._learn(proposal)
        return pb.Nothing()

    def _learn(self, proposal: Any) -> None:
        if proposal.instance in self._decided:
            return
        self._decided[proposal.instance] = proposal.content
        # Everyone passes it on, because the proposer may crash after telling only some.
        self._group.tell("Decide", proposal)
        while self.applied + 1 in self._decided:
            self.applied += 1
            self._apply(self._decided[self.applied])
        self._changes.announce()

    async def propose(self, instance: int, content: bytes) -> None:
        """Returns when the instance is decided, perhaps with someone else's content. One call at a time."""
        highest, attempts = self._promised.get(instance, 0), 0
        while instance not in self._decided:
            # The ranks rotate, so that the same member does not win every tie.
            ballot = (highest // self._size + 1) * self._size + (self._rank + instance) % self._size
            highest = await self._try_ballot(pb.Proposal(instance=instance, ballot=ballot), content)
            # Random, growing pauses end a duel between proposers.
            attempts += 1
            pause = random.uniform(0.02, 0.05 * 2 ** min(attempts, 5))
            await self._changes.within(pause, lambda: instance in self._decided)

    async def _try_ballot(self, prepare: Any, content: bytes) -> int:
        """Runs both phases, and returns the highest ballot heard of."""
        ballot = prepare.ballot
        votes = await self._group.ask_majority("Prepare", prepare)
        if all(vote.promised == ballot for vote in votes):
            latest = max((vote.accepted for vote in votes), key=lambda accepted: int(accepted.ballot))
            if latest.ballot:
                content = latest.content
            proposal = pb.Proposal(instance=prepare.instance, ballot=ballot, content=content)
            votes = await self._group.ask_majority("Accept", proposal)
            if all(vote.promised == ballot for vote in votes):
                self._learn(proposal)
        return max(int(vote.promised) for vote in votes)
