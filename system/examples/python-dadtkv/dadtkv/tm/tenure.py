"""The life of one of this manager's own leases, from its request until it is closed."""

import asyncio
from collections import deque
from typing import NamedTuple

from dadtkv.common.lease import Lease
from dadtkv.paxos.member import Member
from dadtkv.tm.history import History, Transaction
from dadtkv.tm.replica import Replica
from dadtkv.tm.settlement import Settlements

# The values that a committed transaction has read. None says that its lease was taken, and it left no trace.
Result = dict[str, int] | None


class Job(NamedTuple):
    transaction: Transaction
    result: asyncio.Future[Result]


class Tenure:
    def __init__(self, lease: Lease, replica: Replica, paxos: Member, settlements: Settlements) -> None:
        self.lease = lease
        self._replica = replica
        self._paxos = paxos
        self._settlements = settlements
        self._history = History()  # Only what has committed.
        self._jobs: deque[Job] = deque()

    def can_take(self, transaction: Transaction) -> bool:
        # A contested lease ends the work that it has, and takes no more. So no other manager starves.
        is_ending = self._replica.is_closed(self.lease) or self._replica.is_contested(self.lease)
        return transaction.keys <= self.lease.keys and not is_ending

    def enqueue(self, transaction: Transaction) -> asyncio.Future[Result]:
        job = Job(transaction, asyncio.Future())
        self._jobs.append(job)
        self._replica.changed.notify()
        return job.result

    async def run(self) -> None:
        while not self._replica.is_closed(self.lease):
            if self._jobs and self._replica.is_first(self.lease):
                job = self._jobs.popleft()
                result = await self._execute(job.transaction)
                job.result.set_result(result)
            elif not self._jobs and self._replica.is_contested(self.lease):
                self._release()
            else:
                await self._replica.changed.wait()
        for job in self._jobs:
            job.result.set_result(None)

    async def _execute(self, transaction: Transaction) -> Result:
        values = self._read(transaction.reads)
        history = self._history.followed_by(transaction)
        # Even a read needs a majority: only that shows that the lease has not been taken.
        taken_by_majority = await self._paxos.proposer.offer(self.lease.name, history.transactions, history.encode())
        if taken_by_majority:
            self._history = history
            return values
        # Someone has fenced the lease, and may crash before it is settled. So we settle it too.
        self._settlements.start(self.lease)
        final = await self._replica.final_history(self.lease)
        return values if final.transactions == history.transactions else None

    def _read(self, keys: frozenset[str]) -> dict[str, int]:
        values: dict[str, int] = {}
        for key in keys:
            if key in self._history.writes:
                values[key] = self._history.writes[key]
            elif key in self._replica.values:
                values[key] = self._replica.values[key]
        return values

    def _release(self) -> None:
        # No vote is needed. A majority has this history and no longer one exists, so Paxos can decide no other.
        self._paxos.learner.learn(self.lease.name, self._history.encode())
