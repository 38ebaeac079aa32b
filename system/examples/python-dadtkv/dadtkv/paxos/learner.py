"""The learner, which remembers decisions and spreads them."""

import asyncio
from collections import defaultdict
from collections.abc import Callable

from dadtkv.paxos.peer import Peer


class Learner:
    def __init__(self, own_id: str, peers: dict[str, Peer], on_decision: Callable[[str, bytes], None]) -> None:
        self._own_id = own_id
        self._peers = peers
        self._on_decision = on_decision
        self._decisions: dict[str, bytes] = {}
        self._decided: defaultdict[str, asyncio.Event] = defaultdict(asyncio.Event)

    def decision(self, instance: str) -> bytes | None:
        return self._decisions.get(instance)

    def learn(self, instance: str, value: bytes, sender: str | None = None) -> None:
        if instance in self._decisions:
            return
        self._decisions[instance] = value
        self._decided[instance].set()
        # Everyone passes a decision on, because its sender may crash before it has told all.
        for name, peer in self._peers.items():
            if name != sender:
                peer.tell(instance, value, self._own_id)
        self._on_decision(instance, value)

    async def pause(self, instance: str, seconds: float) -> None:
        """Sleeps, but no longer than until the instance is decided."""
        try:
            await asyncio.wait_for(self._decided[instance].wait(), seconds)
        except TimeoutError:
            pass
