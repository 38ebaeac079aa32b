"""Finds a lease for each transaction, and takes those leases of suspects that are in the way."""

import asyncio

import dadtkv_pb2_grpc

from dadtkv.common.config import Config, majority
from dadtkv.common.design import Design
from dadtkv.common.lease import Lease
from dadtkv.common.link import Link
from dadtkv.common.tasks import spawn
from dadtkv.paxos.member import Member
from dadtkv.tm.history import History, Transaction
from dadtkv.tm.replica import Replica
from dadtkv.tm.settlement import Settlements
from dadtkv.tm.suspects import Suspects
from dadtkv.tm.tenure import Result, Tenure


class TransactionManager:
    def __init__(self, config: Config, design: Design) -> None:
        self.paxos = Member(config, config.transaction_managers, self._on_lease_closed)
        self._config = config
        self._design = design
        self._replica = Replica()
        self._settlements = Settlements(self.paxos)
        self._suspects = Suspects(config, design, self._watch_blockers)
        self._lease_managers = [
            Link(config.addresses[name], dadtkv_pb2_grpc.LeaseManagerStub) for name in config.lease_managers
        ]
        self._tenures: list[Tenure] = []
        self._requests_made = 0
        self._suspected: frozenset[str] = frozenset()  # Of both tiers.
        self._turn = asyncio.Lock()

    def begin_slot(self, slot: int, suspected: frozenset[str]) -> None:
        self._suspected = suspected
        self._suspects.begin_slot(slot, suspected)
        if not self._design.longest_silence:
            for name in self._suspects.names:
                self._suspects.ping(name)
        self._watch_blockers()

    def add_epoch(self, number: int, leases: list[Lease]) -> None:
        self._replica.add_epoch(number, leases)
        self._watch_blockers()

    def describe(self) -> str:
        leases = [tenure.lease.name for tenure in self._tenures]
        return (
            f"next epoch {self._replica.next_epoch}, {len(self._replica.values)} keys applied, "
            f"own leases {leases}, suspects {sorted(self._suspected)}"
        )

    async def submit(self, transaction: Transaction) -> Result:
        """Returns the values that were read, or None after an abort."""
        if self._design.one_at_a_time:
            async with self._turn:
                return await self._serve(transaction)
        return await self._serve(transaction)

    async def _serve(self, transaction: Transaction) -> Result:
        while True:
            if self._design.abort_without_majority and self._sees_no_majority():
                return None
            tenure = self._find_tenure(transaction) or self._request_lease(transaction.keys)
            result = await tenure.enqueue(transaction)
            if result is not None or self._design.abort_when_fenced:
                return result

    def _sees_no_majority(self) -> bool:
        tiers = (self._config.transaction_managers, self._config.lease_managers)
        return any(len(set(tier) - self._suspected) < majority(tier) for tier in tiers)

    def _find_tenure(self, transaction: Transaction) -> Tenure | None:
        for tenure in self._tenures:
            may_share = self._replica.is_granted(tenure.lease) or not self._design.separate_requests
            if may_share and tenure.can_take(transaction):
                return tenure
        return None

    def _request_lease(self, keys: frozenset[str]) -> Tenure:
        self._requests_made += 1
        lease = Lease(self._config.own_id, self._requests_made, keys)
        print(f"asking for {lease.name} on {sorted(keys)}")
        for link in self._lease_managers:
            link.send(link.stub.RequestLease, lease.to_message())
        tenure = Tenure(lease, self._replica, self.paxos, self._settlements)
        self._tenures.append(tenure)
        spawn(self._hold(tenure))
        return tenure

    async def _hold(self, tenure: Tenure) -> None:
        await tenure.run()
        self._tenures.remove(tenure)

    def _watch_blockers(self) -> None:
        """Looks at all leases before ours, not only at the heads, so that the waits for suspects do not add up."""
        if not self._suspects.names:
            return
        for tenure in self._tenures:
            for blocker in self._replica.blockers(tenure.lease):
                if blocker.manager in self._suspects.names:
                    self._suspects.ping(blocker.manager)
                    if self._suspects.is_given_up(blocker.manager):
                        self._settlements.start(blocker)

    def _on_lease_closed(self, lease_name: str, value: bytes) -> None:
        history = History.decode(value)
        print(f"closed {lease_name}: {history}")
        self._replica.close(lease_name, history)
