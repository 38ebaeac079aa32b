"""Paxos's proposer: runs one instance after another while this server leads."""

import asyncio
import random

from peers_pb2 import PrepareRequest, Proposal, Vote

from boney.acceptor import Acceptor
from boney.learner import Learner
from boney.slots import Slots
from common.node import Node
from common.quorum import Quorum

_FIRST_BACKOFF_SECONDS = 0.02
_LONGEST_BACKOFF_SECONDS = 1.0


class Proposer:
    def __init__(self, node: Node, quorum: Quorum, acceptor: Acceptor, learner: Learner, slots: Slots) -> None:
        self._node = node
        self._quorum = quorum
        self._acceptor = acceptor
        self._learner = learner
        self._slots = slots
        self._highest_ballot_seen = 0
        self._backoff = _FIRST_BACKOFF_SECONDS

    async def run(self) -> None:
        while True:
            await self._until_there_is_work()
            await self._lead_until_refused(self._next_ballot())
            # Random and growing, so that one of two duelling leaders gets time to finish.
            await asyncio.sleep(random.uniform(0, self._backoff))
            self._backoff = min(2 * self._backoff, _LONGEST_BACKOFF_SECONDS)

    async def _until_there_is_work(self) -> None:
        await self._node.until(lambda: self._node.leads() and bool(self._slots.unordered))

    def _next_ballot(self) -> int:
        """Ballots are unique, because each server keeps to its own remainder by the group's size."""
        size = len(self._node.group)
        highest = max(self._highest_ballot_seen, self._acceptor.promised_ballot)
        return (highest // size + 1) * size + self._node.group.index(self._node.id)

    async def _lead_until_refused(self, ballot: int) -> None:
        prepare = PrepareRequest(ballot=ballot, first_instance=self._learner.executed + 1)
        promises = await self._poll("Prepare", prepare, self._acceptor.prepare(prepare))
        if promises is None:
            return
        print(f"leading with ballot {ballot}")
        reported = (proposal for promise in promises for proposal in promise.accepted)
        # In order of ballot, so that the highest one remains for each instance.
        inherited = {proposal.instance: proposal.batch for proposal in sorted(reported, key=_ballot_of)}

        while True:
            await self._until_there_is_work()
            instance = self._learner.executed + 1
            batch = inherited.pop(instance, self._slots.unordered.values())
            proposal = Proposal(instance=instance, ballot=ballot, batch=batch)
            if await self._poll("Accept", proposal, self._acceptor.accept(proposal)) is None:
                return
            self._learner.learn([proposal])
            self._backoff = _FIRST_BACKOFF_SECONDS

    async def _poll(self, method: str, request: object, own_vote: Vote) -> list[Vote] | None:
        """Returns a majority's votes, or None at the first refusal: the missing voters may be frozen."""
        votes = await self._quorum.ask(method, request, own_vote, lambda cast: not all(v.granted for v in cast))
        self._highest_ballot_seen = max(self._highest_ballot_seen, *(vote.promised_ballot for vote in votes))
        return votes if self._quorum.granted(votes) else None


def _ballot_of(proposal: Proposal) -> int:
    return int(proposal.ballot)
