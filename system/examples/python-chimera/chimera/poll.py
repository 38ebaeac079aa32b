"""Sends one Paxos request to the nodes and collects their replies."""

import asyncio
import time
from collections import deque
from collections.abc import Callable

from .design import Design
from .model import Ballot, Decided, Granted, Refused, Reply, Request, Vote
from .node import Node
from .peer import CallFailed, Peer
from .waiting import spawn

RETRY_SECONDS = 0.05


class Poll:
    """New calls start only while somebody awaits one of the ask methods. Open calls are left to finish."""

    def __init__(self, node: Node, request: Request) -> None:
        self._node = node
        self._request = request
        self._to_ask = deque(node.peers)
        self._open_calls = 0
        self._down_in_slot: dict[Peer, int] = {}
        self.granted = 0
        self.reported_votes: list[Vote] = []
        self.rival: Ballot | None = None

    @property
    def lost(self) -> bool:
        """Tells whether a node has refused, or the position has been decided in the meantime."""
        return self.rival is not None or self._node.log.knows(self._request.position)

    @property
    def silent(self) -> int:
        return self._node.group_size - self.granted

    @property
    def down(self) -> int:
        # A node that was down in an earlier slot may have been started again.
        return sum(slot == self._node.slot for slot in self._down_in_slot.values())

    async def ask_majority(self, self_last: bool) -> None:
        """Returns when a majority, with this node in it, has granted the request, or when the poll is lost."""
        majority = self._node.majority
        if self_last:
            await self.ask_peers_until(lambda: self.granted + 1 >= majority)
        if not self.lost:
            own_reply = await self._node.acceptor.handle(self._request)
            self._count(own_reply)
        await self.ask_peers_until(lambda: self.granted >= majority)

    async def ask_peers_until(self, enough: Callable[[], bool]) -> None:
        while not self.lost and not enough():
            self._start_calls()
            await self._node.changes.wait()

    def _start_calls(self) -> None:
        limit = 1 if Design.SEQUENTIAL in self._node.designs else len(self._node.peers)
        while self._to_ask and self._open_calls < limit:
            peer = self._to_ask.popleft()
            self._open_calls += 1
            spawn(self._call(peer))

    async def _call(self, peer: Peer) -> None:
        slot = self._node.slot
        start = time.monotonic()
        try:
            reply = await peer.ask(self._request)
        except CallFailed as failure:
            if failure.node_is_down:
                self._down_in_slot[peer] = slot
            spawn(self._retry_later(peer))
        else:
            self._node.round_trip = time.monotonic() - start
            self._down_in_slot.pop(peer, None)
            self._count(reply)
        self._open_calls -= 1
        self._node.changes.notify()

    async def _retry_later(self, peer: Peer) -> None:
        await asyncio.sleep(RETRY_SECONDS)
        self._to_ask.append(peer)
        self._node.changes.notify()

    def _count(self, reply: Reply) -> None:
        match reply:
            case Granted(last_vote):
                self.granted += 1
                if last_vote is not None:
                    self.reported_votes.append(last_vote)
            case Refused(promised):
                self.rival = max(promised, self.rival or promised)
            case Decided(entries):
                self._node.log.learn(entries)
