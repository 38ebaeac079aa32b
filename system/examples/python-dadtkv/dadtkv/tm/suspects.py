"""Pings suspects, and tells which of them are given up. Silence is counted in slots, never in seconds."""

from collections.abc import Callable
from dataclasses import dataclass

import peers_pb2
import peers_pb2_grpc

from dadtkv.common.config import Config
from dadtkv.common.design import Design
from dadtkv.common.link import Link
from dadtkv.common.tasks import spawn


@dataclass
class Ping:
    slot: int
    failed: bool = False
    answered: bool = False


def silent_slots_allowed(design: Design) -> int:
    if design.longest_silence:
        return 5
    return 2 if design.two_silent_slots else 1


class Suspects:
    def __init__(self, config: Config, design: Design, on_failure: Callable[[], None]) -> None:
        self.names: frozenset[str] = frozenset()  # The suspected transaction managers.
        self._links = {
            name: Link(config.addresses[name], peers_pb2_grpc.LivenessStub)
            for name in config.transaction_managers
            if name != config.own_id
        }
        self._silent_slots = silent_slots_allowed(design)
        self._failure_is_enough = not (design.two_silent_slots or design.longest_silence)
        self._on_failure = on_failure
        self._slot = 0
        self._pings: dict[str, Ping] = {}

    def begin_slot(self, slot: int, suspected: frozenset[str]) -> None:
        self._slot = slot
        self.names = suspected.intersection(self._links)
        # An answer is good for one slot only, because a suspect may crash after it.
        self._pings = {name: ping for name, ping in self._pings.items() if not ping.answered}

    def ping(self, name: str) -> None:
        """Sends a ping, unless one is still open or was answered in this slot."""
        if name not in self._pings:
            self._pings[name] = Ping(self._slot)
            spawn(self._send(self._links[name], self._pings[name]))

    def is_given_up(self, name: str) -> bool:
        ping = self._pings.get(name)
        if ping is None or ping.answered:
            return False
        return (ping.failed and self._failure_is_enough) or self._slot >= ping.slot + self._silent_slots

    async def _send(self, link: Link, ping: Ping) -> None:
        reply = await link.try_once(link.stub.Ping, peers_pb2.Empty())
        if reply is None:
            ping.failed = True
            self._on_failure()
            # We go on asking, so that a suspect that was only cut off can keep its later leases.
            await link.call(link.stub.Ping, peers_pb2.Empty())
        ping.answered = True
