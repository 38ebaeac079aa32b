"""The Paxos acceptor of every position."""

from collections.abc import Iterable

from .journal import Journal
from .log import Log
from .model import Accept, Ballot, Decided, Granted, Pledge, Prepare, Refused, Reply, Request

NO_BALLOT = Ballot(0, "", 0)


class Acceptor:
    def __init__(self, journal: Journal, log: Log, recovered: Iterable[Pledge]) -> None:
        self._journal = journal
        self._log = log
        self._pledges = {pledge.position: pledge for pledge in recovered}

    async def handle(self, request: Request) -> Reply:
        self._log.learn(request.previous)
        # There is no await between the check and the change, so no other request can come between them.
        reply = self._decide(request)
        # Even a request that changed nothing waits: its reply may rest on a write that is still under way.
        await self._journal.sync()
        return reply

    def promised_at(self, position: int) -> Ballot:
        return self._pledge_at(position).promised

    def _decide(self, request: Request) -> Reply:
        if self._log.knows(request.position):
            return Decided(self._log.entries_from(request.position))
        if isinstance(request, Prepare):
            return self._promise(request)
        return self._vote(request)

    def _promise(self, request: Prepare) -> Reply:
        pledge = self._pledge_at(request.position)
        if request.ballot < pledge.promised:
            return Refused(pledge.promised)
        self._store(Pledge(request.position, request.ballot, pledge.vote))
        return Granted(pledge.vote)

    def _vote(self, request: Accept) -> Reply:
        pledge = self._pledge_at(request.position)
        if request.vote.ballot < pledge.promised:
            return Refused(pledge.promised)
        self._store(Pledge(request.position, request.vote.ballot, request.vote))
        return Granted(None)

    def _pledge_at(self, position: int) -> Pledge:
        return self._pledges.get(position, Pledge(position, NO_BALLOT, None))

    def _store(self, pledge: Pledge) -> None:
        self._journal.append(pledge)
        self._pledges[pledge.position] = pledge
