"""The leases that have been granted and have not ended, oldest first."""

from typing import Any


def conflict(one: Any, other: Any) -> bool:
    return bool(one.owner != other.owner and set(one.keys) & set(other.keys))


class LeaseQueue:
    def __init__(self, owner: str) -> None:
        self.live: dict[str, Any] = {}
        self.ended: set[str] = set()
        self._owner = owner
        self._next_epoch = 1
        self._early: dict[int, Any] = {}

    def add(self, epoch: Any) -> None:
        """Epochs may come twice or out of order, and even after the end of one of their leases."""
        if epoch.number >= self._next_epoch:
            self._early[epoch.number] = epoch
        while self._next_epoch in self._early:
            leases = self._early.pop(self._next_epoch).leases
            self.live.update({lease.name: lease for lease in leases if lease.name not in self.ended})
            self._next_epoch += 1

    def end(self, name: str) -> None:
        self.ended.add(name)
        self.live.pop(name, None)

    def mine(self, wanted: bool) -> list[Any]:
        """This manager's leases that another manager is, or is not, waiting for."""
        queue = list(self.live.values())
        return [lease for place, lease in enumerate(queue)
                if lease.owner == self._owner and wanted == any(conflict(lease, later) for later in queue[place:])]

    def obstacle(self, names: list[str]) -> Any:
        """The lease at the front of the line that these leases wait in, or None if it is their turn."""
        front = None
        behind: list[Any] = []
        for lease in reversed(self.live.values()):
            if lease.name in names:
                behind.append(lease)
            elif any(conflict(lease, later) for later in behind):
                front = lease
                behind.append(lease)
        return front
