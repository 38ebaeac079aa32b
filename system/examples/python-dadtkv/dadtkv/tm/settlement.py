"""Closing a lease without its holder's consent."""

from dadtkv.common.lease import Lease
from dadtkv.common.tasks import spawn
from dadtkv.paxos.member import Member
from dadtkv.tm.history import History


class Settlements:
    """Runs Paxos on a lease's final history.

    The first phase is the fence: who has promised refuses the holder from then on. It also finds every
    transaction that a majority has taken. The second phase settles the open one in the same way for all.
    """

    def __init__(self, paxos: Member) -> None:
        self._paxos = paxos
        self._started: set[Lease] = set()

    def start(self, lease: Lease) -> None:
        """Makes sure that the lease gets closed. Our rounds for one lease must not overlap."""
        if lease not in self._started:
            self._started.add(lease)
            spawn(self._settle(lease))

    async def _settle(self, lease: Lease) -> None:
        print(f"settling {lease.name}")
        while self._paxos.learner.decision(lease.name) is None:
            await self._paxos.proposer.try_round(lease.name, History().encode)
