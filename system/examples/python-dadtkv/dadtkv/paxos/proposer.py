"""The proposer, which collects majorities."""

import asyncio
import random
import time
from collections import Counter
from collections.abc import Callable, Coroutine
from typing import Any

from dadtkv.common.config import majority
from dadtkv.common.tasks import spawn
from dadtkv.paxos.acceptor import Acceptor, Ballot, Proposal, Vote
from dadtkv.paxos.learner import Learner
from dadtkv.paxos.peer import Peer

MIN_BASE_PAUSE_SECONDS = 0.02
MAX_BASE_PAUSE_SECONDS = 0.8
MAX_RANDOM_PAUSE_SECONDS = 2.5


class Proposer:
    def __init__(self, own_id: str, tier: list[str], peers: list[Peer], acceptor: Acceptor, learner: Learner) -> None:
        self._rank = tier.index(own_id)
        self._majority = majority(tier)
        self._peers = peers
        self._acceptor = acceptor
        self._learner = learner
        self._defeats: Counter[str] = Counter()

    async def try_round(self, instance: str, own_value: Callable[[], bytes | None]) -> bool:
        """Runs both phases once. If a rival is in the way, it pauses and returns False.

        own_value is called only if no earlier value must be adopted. It may return None to propose nothing.
        """
        started = time.monotonic()
        succeeded = await self._run_phases(instance, own_value)
        if not succeeded:
            await self._give_way(instance, time.monotonic() - started)
        return succeeded

    async def offer(self, instance: str, serial: int, value: bytes) -> bool:
        """Has a majority accept a value in round 0, which belongs to the instance's one owner.

        No round is lower, so there is no first phase. The value is not final: the owner may replace
        it under a higher serial. Any later round finds this value or one that replaced it.
        """
        return await self._accept(instance, Proposal(Ballot(0, serial), value))

    async def _run_phases(self, instance: str, own_value: Callable[[], bytes | None]) -> bool:
        ballot = Ballot(self._acceptor.promised(instance).round + 1, self._rank)
        own_vote = self._acceptor.prepare(instance, ballot)
        promises = await self._poll(instance, ballot, own_vote, lambda peer: peer.prepare(instance, ballot))
        if self._learner.decision(instance) is not None:
            return True
        if promises is None:
            return False

        accepted = [vote.accepted for vote in promises if vote.accepted is not None]
        value = max(accepted).value if accepted else own_value()
        if value is None:
            return True
        chosen = await self._accept(instance, Proposal(ballot, value))
        if chosen:
            self._learner.learn(instance, value)
        return chosen

    async def _accept(self, instance: str, proposal: Proposal) -> bool:
        own_vote = self._acceptor.accept(instance, proposal)
        votes = await self._poll(instance, proposal.ballot, own_vote, lambda peer: peer.accept(instance, proposal))
        return votes is not None

    async def _poll(
        self, instance: str, ballot: Ballot, own_vote: Vote, ask: Callable[[Peer], Coroutine[Any, Any, Vote]]
    ) -> list[Vote] | None:
        """Returns a majority of yes votes, or None at the first no, since all who are silent may be dead."""
        if own_vote.promised != ballot:
            return None
        votes = [own_vote]
        calls = [spawn(ask(peer)) for peer in self._peers]
        unanswered = set(calls)
        try:
            while len(votes) < self._majority:
                answered, unanswered = await asyncio.wait(unanswered, return_when=asyncio.FIRST_COMPLETED)
                votes.extend(call.result() for call in answered)
                highest = max(vote.promised for vote in votes)
                if highest != ballot:
                    # The local acceptor remembers the rival's ballot, so our next one is higher.
                    self._acceptor.prepare(instance, highest)
                    return None
            return votes
        finally:
            for call in calls:
                call.cancel()

    async def _give_way(self, instance: str, round_seconds: float) -> None:
        """Leaves a rival about as much time as our round took, plus a random time that grows with each defeat."""
        self._defeats[instance] += 1
        base = min(max(round_seconds, MIN_BASE_PAUSE_SECONDS), MAX_BASE_PAUSE_SECONDS)
        growth = 2 ** min(self._defeats[instance], 10)
        extra = random.uniform(0, min(base * growth, MAX_RANDOM_PAUSE_SECONDS))
        await self._learner.pause(instance, base + extra)
