"""A lease, or the request for one."""

from dataclasses import dataclass

import dadtkv_pb2

from dadtkv.common.link import Message


@dataclass(frozen=True)
class Lease:
    manager: str
    number: int
    keys: frozenset[str]

    @property
    def name(self) -> str:
        return f"{self.manager}#{self.number}"

    @staticmethod
    def from_message(message: Message) -> "Lease":
        return Lease(message.manager, message.number, frozenset(message.keys))

    def to_message(self) -> Message:
        return dadtkv_pb2.Lease(manager=self.manager, number=self.number, keys=sorted(self.keys))
