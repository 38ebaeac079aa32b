"""Gets each operation of this node's clients a place in the log."""

import asyncio
import contextlib
from decimal import Decimal

from . import merging
from .design import Design
from .log import describe
from .model import Accept, Ballot, Entry, Kind, Operation, Prepare, Result, Vote
from .node import Node
from .pause import Pauses
from .poll import Poll
from .waiting import spawn

SLOTS_TO_WAIT_FOR_PROOF = 2


class Proposer:
    def __init__(self, node: Node) -> None:
        self._node = node
        self._queue: asyncio.Queue[tuple[Operation, asyncio.Future[Result]]] = asyncio.Queue()
        self._submitted = 0

    async def submit(self, kind: Kind, amount: Decimal) -> Result:
        self._submitted += 1
        operation = Operation(f"{self._node.id}/{self._node.life}/{self._submitted}", kind, amount)
        answer: asyncio.Future[Result] = asyncio.get_running_loop().create_future()
        self._queue.put_nowait((operation, answer))
        # The operation goes on even if its client hangs up.
        return await asyncio.shield(answer)

    async def run(self) -> None:
        """Takes one operation at a time, so that a node never competes with itself."""
        while True:
            operation, answer = await self._queue.get()
            result = await self._place(operation)
            answer.set_result(result)

    async def _place(self, operation: Operation) -> Result:
        # The operation moves on only when its position is known to be without it. So it is never chosen twice.
        log = self._node.log
        while True:
            position = log.first_unknown
            result = log.result_of(operation)
            await self._node.journal.sync()  # The result, or the next request, rests on what was learned.
            if result is not None:
                return result
            await self._settle(position, operation)

    async def _settle(self, position: int, operation: Operation) -> None:
        """Runs rounds until the position is known, whichever value wins."""
        node = self._node
        pauses = Pauses(node)
        ballot = Ballot(1, node.id, node.life)
        while not node.log.knows(position):
            rival = await self._run_round(position, ballot, operation)
            if rival is not None:
                rival = await self._give_way(position, rival, pauses)
                ballot = Ballot(rival.round + 1, node.id, node.life)

    async def _give_way(self, position: int, rival: Ballot, pauses: Pauses) -> Ballot:
        """Pauses, and again whenever a newer rival has started meanwhile. Returns the last rival."""
        while True:
            await self._pause(position, pauses.next())
            promised = self._node.acceptor.promised_at(position)
            if promised <= rival:
                return rival
            rival = promised

    async def _run_round(self, position: int, ballot: Ballot, operation: Operation) -> Ballot | None:
        """Either the position is known afterwards, or this returns the ballot that defeated the round."""
        node = self._node
        # Each request carries the entry before it. So a majority knows all entries but the last, without extra calls.
        previous = node.log.entry_before(position)

        prepare = Poll(node, Prepare(position, ballot, previous))
        await prepare.ask_majority(self_last=Design.OWN_PROMISE_LAST in node.designs)
        if merging.wants_to_merge(operation, prepare.reported_votes):
            await self._wait_for_proof(prepare)
        if prepare.lost:
            return prepare.rival

        value = merging.choose_value(operation, prepare.reported_votes, prepare.silent, node.majority)
        accept = Poll(node, Accept(position, Vote(ballot, value), previous))
        await accept.ask_majority(self_last=Design.OWN_VOTE_LAST in node.designs)
        if accept.granted < node.majority:
            return accept.rival

        await self._record_choice(Entry(position, value))
        return None

    async def _wait_for_proof(self, prepare: Poll) -> None:
        node = self._node
        last_slot = node.slot + SLOTS_TO_WAIT_FOR_PROOF

        def enough() -> bool:
            if node.slot >= last_slot or prepare.silent == prepare.down:
                return True
            if Design.WAIT_FOR_ALL in node.designs:
                return False
            proved = merging.none_was_chosen(prepare.reported_votes, prepare.silent, node.majority)
            # In the best case, only the nodes that are down stay silent.
            provable = merging.none_was_chosen(prepare.reported_votes, prepare.down, node.majority)
            return proved or not provable

        await prepare.ask_peers_until(enough)

    async def _record_choice(self, entry: Entry) -> None:
        node = self._node
        node.log.learn((entry,))
        await node.journal.sync()
        print(f"chosen at {describe(entry)}")
        if Design.ANNOUNCE in node.designs:
            for peer in node.peers:
                spawn(peer.announce(entry))

    async def _pause(self, position: int, seconds: float) -> None:
        """The pause ends early if the position gets known, because then there is no rival to wait for."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._node.changes.wait_until(lambda: self._node.log.knows(position))
