"""What a bank server does while it is primary: clean up, order commands and spread the commits."""

import itertools
from collections.abc import Callable

from peers_pb2 import Command, Entry, Lease, ListPendingRequest, Order, Receipt

from bank.log import Log, keep_latest
from bank.operations import Operations
from bank.succession import Succession
from common.channel import Channel
from common.node import Node
from common.quorum import Quorum

_COMMITS_PER_MESSAGE = 256


class Deposed(Exception):
    """Another server has been primary since this term began."""


class Primary:
    def __init__(self, node: Node, quorum: Quorum, succession: Succession, log: Log, operations: Operations) -> None:
        self._node = node
        self._quorum = quorum
        self._succession = succession
        self._log = log
        self._operations = operations

    async def run(self) -> None:
        while True:
            await self._node.until(self._succession.holds_lease)
            try:
                await self._serve_term(self._succession.own_lease())
            except Deposed:
                print(f"deposed after number {self._log.executed}")

    async def keep_informed(self, backup: Channel) -> None:
        """Sends whatever commits the backup lacks, which includes those of deposed primaries."""
        known = 0
        while True:
            await self._node.until(lambda: self._succession.holds_lease() and self._log.executed > known)
            lease = self._succession.own_lease()
            missing = self._log.committed_after(known, _COMMITS_PER_MESSAGE)
            receipt = await backup.send("Commit", Order(lease=lease, entries=missing))
            known = receipt.executed
            if not receipt.granted:
                await self._node.until_after(lease.slot)

    async def _serve_term(self, term: Lease) -> None:
        await self._clean_up(term)
        while True:
            await self._until_in_force(term, lambda: bool(self._operations.waiting))
            await self._order(term, self._log.executed + 1, list(self._operations.waiting.values()))

    async def _clean_up(self, term: Lease) -> None:
        last_known = self._log.executed
        request = ListPendingRequest(lease=term, last_known=last_known)
        own = Receipt(granted=True, pending=self._log.everything_after(last_known))
        receipts = await self._ask_majority(term, "ListPendingRequests", request, own)

        latest: dict[int, Entry] = {}
        keep_latest(latest, itertools.chain.from_iterable(receipt.pending for receipt in receipts))
        if latest:
            numbers = range(last_known + 1, max(latest) + 1)
            commands = [latest[seq].command if seq in latest else Command(kind=Command.NO_OP) for seq in numbers]
            await self._until_in_force(term, lambda: True)
            await self._order(term, numbers.start, commands)
        print(f"cleanup recovered {len(latest)} commands after number {last_known}")

    async def _order(self, term: Lease, first_seq: int, commands: list[Command]) -> None:
        lease = self._succession.own_lease()
        entries = [Entry(seq=seq, slot=lease.slot, command=command) for seq, command in enumerate(commands, first_seq)]
        self._log.add_tentative(entries)
        await self._ask_majority(term, "Tentative", Order(lease=lease, entries=entries), Receipt(granted=True))
        self._log.commit(entries)

    async def _until_in_force(self, term: Lease, ready: Callable[[], bool]) -> None:
        succession = self._succession
        await self._node.until(lambda: succession.is_broken(term) or (succession.is_in_force(term) and ready()))
        if succession.is_broken(term):
            raise Deposed

    async def _ask_majority(self, term: Lease, method: str, request: object, own: Receipt) -> list[Receipt]:
        # A refusal needs no handling: this server's own elections will tell it the same.
        receipts = await self._quorum.ask(method, request, own, lambda _: self._succession.is_broken(term))
        if self._succession.is_broken(term):
            raise Deposed
        return receipts
