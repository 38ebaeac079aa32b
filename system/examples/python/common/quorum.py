"""Asks the whole group, and waits for a majority."""

from collections.abc import Callable
from typing import Protocol, TypeVar

from common.channel import Channel
from common.node import Node


class Verdict(Protocol):
    granted: bool


Reply = TypeVar("Reply", bound=Verdict)


class Quorum:
    def __init__(self, node: Node, peers: list[Channel]) -> None:
        self._node = node
        self._peers = peers

    async def ask(
        self, method: str, request: object, own_reply: Reply, give_up: Callable[[list[Reply]], bool]
    ) -> list[Reply]:
        """Returns the replies so far, once a majority has granted the request or `give_up` says so."""
        calls = [peer.send(method, request) for peer in self._peers]

        def replies() -> list[Reply]:
            return [own_reply, *(call.result() for call in calls if call.done())]

        await self._node.until(lambda: self.granted(replies()) or give_up(replies()))
        return replies()

    def granted(self, replies: list[Reply]) -> bool:
        return sum(reply.granted for reply in replies) >= self._node.majority
