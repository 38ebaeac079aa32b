"""Paxos's learner: executes decisions in order, and passes them on while this server leads."""

from collections.abc import Iterable

from peers_pb2 import DecideRequest, Proposal

from boney.slots import Slots
from common.channel import Channel
from common.node import Node

_DECISIONS_PER_MESSAGE = 256


class Learner:
    def __init__(self, node: Node, slots: Slots) -> None:
        self._node = node
        self._slots = slots
        self._decisions: list[Proposal] = []

    @property
    def executed(self) -> int:
        return len(self._decisions)

    def learn(self, decisions: Iterable[Proposal]) -> None:
        # Senders continue from the count that this learner reported, so there are repeats but no gaps.
        for decision in decisions:
            if decision.instance == self.executed + 1:
                self._decisions.append(decision)
                for swap in decision.batch:
                    self._slots.execute(swap)
        self._node.notify()

    async def keep_informed(self, peer: Channel) -> None:
        """Sends whatever the peer lacks, which includes what it missed from earlier leaders."""
        known = 0
        while True:
            await self._node.until(lambda: self._node.leads() and self.executed > known)
            missing = self._decisions[known:known + _DECISIONS_PER_MESSAGE]
            known = (await peer.send("Decide", DecideRequest(decisions=missing))).executed
