"""A manager's copy of the store, with the queue of leases on each key."""

from collections import defaultdict, deque
from itertools import takewhile

from dadtkv.common.lease import Lease
from dadtkv.common.tasks import Signal
from dadtkv.tm.history import History


class Replica:
    def __init__(self) -> None:
        self.values: dict[str, int] = {}  # What the leases that have left the queues wrote.
        self.next_epoch = 1
        self.changed = Signal()
        self._early_epochs: dict[int, list[Lease]] = {}
        self._queues: defaultdict[str, deque[Lease]] = defaultdict(deque)
        self._granted: dict[str, Lease] = {}
        self._final_histories: dict[str, History] = {}

    def add_epoch(self, number: int, leases: list[Lease]) -> None:
        if number < self.next_epoch:
            return
        self._early_epochs[number] = leases
        while self.next_epoch in self._early_epochs:
            for lease in self._early_epochs[self.next_epoch]:
                self._grant(lease)
            del self._early_epochs[self.next_epoch]
            self.next_epoch += 1
        self.changed.notify()

    def close(self, lease_name: str, history: History) -> None:
        """Notes that a lease was released or taken. This news may come before the lease's epoch."""
        self._final_histories[lease_name] = history
        if lease_name in self._granted:
            self._advance_queues(self._granted[lease_name])
        self.changed.notify()

    async def final_history(self, lease: Lease) -> History:
        while not self.is_closed(lease):
            await self.changed.wait()
        return self._final_histories[lease.name]

    def is_granted(self, lease: Lease) -> bool:
        return lease.name in self._granted

    def is_closed(self, lease: Lease) -> bool:
        return lease.name in self._final_histories

    def is_first(self, lease: Lease) -> bool:
        """Tells whether an open lease is at the head of all its queues, so that it may be used."""
        return self._is_open(lease) and all(self._queues[key][0] == lease for key in lease.keys)

    def is_contested(self, lease: Lease) -> bool:
        """Tells whether a later lease has been granted on a key of an open one."""
        return self._is_open(lease) and any(self._queues[key][-1] != lease for key in lease.keys)

    def blockers(self, lease: Lease) -> set[Lease]:
        """Returns all the open leases that stand before an open one, in any of its queues."""
        if not self._is_open(lease):
            return set()
        earlier: set[Lease] = set()
        for key in lease.keys:
            earlier.update(takewhile(lambda other: other != lease, self._queues[key]))
        return {other for other in earlier if not self.is_closed(other)}

    def _is_open(self, lease: Lease) -> bool:
        return self.is_granted(lease) and not self.is_closed(lease)

    def _grant(self, lease: Lease) -> None:
        self._granted[lease.name] = lease
        for key in lease.keys:
            self._queues[key].append(lease)
        self._advance_queues(lease)

    def _advance_queues(self, lease: Lease) -> None:
        """Applies writes as their leases leave a queue, and so in the order of the leases."""
        for key in lease.keys:
            queue = self._queues[key]
            while queue and self.is_closed(queue[0]):
                head = queue.popleft()
                writes = self._final_histories[head.name].writes
                if key in writes:
                    self.values[key] = writes[key]
