"""The acceptor, and the ballots and votes that it deals in."""

from collections import defaultdict
from typing import NamedTuple


class Ballot(NamedTuple):
    """From round 1 on, serial is the proposer's rank. Round 0 is explained at Proposer.offer."""

    round: int
    serial: int


class Proposal(NamedTuple):
    ballot: Ballot
    value: bytes


class Vote(NamedTuple):
    promised: Ballot  # The vote is a yes if this is the ballot that was asked for.
    accepted: Proposal | None = None


class Acceptor:
    """Keeps its state in memory, because a crashed server never comes back."""

    def __init__(self) -> None:
        self._promised: defaultdict[str, Ballot] = defaultdict(lambda: Ballot(0, 0))
        self._accepted: dict[str, Proposal] = {}

    def promised(self, instance: str) -> Ballot:
        return self._promised[instance]

    def prepare(self, instance: str, ballot: Ballot) -> Vote:
        self._promised[instance] = max(self._promised[instance], ballot)
        return Vote(self._promised[instance], self._accepted.get(instance))

    def accept(self, instance: str, proposal: Proposal) -> Vote:
        if proposal.ballot >= self._promised[instance]:
            self._promised[instance] = proposal.ballot
            self._accepted[instance] = proposal
        return Vote(self._promised[instance])
