"""Sends the messages of one transaction.

There is no queue. After every event the courier reads from the record which answers are missing, and
calls those peers. So a failed call is repeated for just as long as its answer is needed.
"""

import asyncio
from collections.abc import Callable, Collection

from .design import Design
from .links import Links
from .model import FIRST_TERM, Call, Note, State, Term
from .record import Record
from .view import View

RETRY_SECONDS = 0.05
# A suspected peer is probably dead, and frequent calls would only waste the processor.
SUSPECT_RETRY_SECONDS = 0.5


class Courier:
    def __init__(self, record: Record, view: View, design: Design, links: Links, on_done: Callable[[], None]) -> None:
        self._record = record
        self._view = view
        self._design = design
        self._links = links
        self._on_done = on_done
        self._order = view.config.peers[::-1] if design.reversed else view.config.peers
        self._open_calls: dict[tuple[Call, str], asyncio.Task[None]] = {}
        # The slot and the term in which the last successful call was sent.
        self._answered = {(call, peer): (0, FIRST_TERM) for call in Call for peer in self._order}
        self._failed_to_tell: set[str] = set()
        self._given_up: set[str] = set()

    def dispatch(self) -> None:
        record = self._record
        if record.state is State.WAIT:
            voters = [peer for peer, standing in record.heard.items() if standing.state.before_vote]
            self._send_step(Call.VOTE, voters, not_awaited=self._view.suspected)
        elif record.state.in_doubt:
            self._resolve_doubt()
            self._ask_after_time_out()
        elif record.state.decided:
            self._spread_decision()

    def _resolve_doubt(self) -> None:
        record = self._record
        gone = [peer for peer in self._order if record.is_gone(peer)]
        if record.leading and record.collecting:
            silent = [peer for peer, standing in record.heard.items() if standing.term != record.term]
            self._send_step(Call.ASK, silent, not_awaited=gone)
        elif record.leading:
            behind = [peer for peer, standing in record.peers_not_gone().items() if standing.state < State.PRECOMMIT]
            self._send_step(Call.PRECOMMIT, behind, not_awaited=gone)
        elif record.restarted or record.is_gone(record.leader):
            # This repeats in every slot, because a peer that knows more may have come back.
            self._send_step(Call.ASK, self._order, not_awaited=self._view.suspected)

    def _ask_after_time_out(self) -> None:
        # Every design asks all at once here. What one peer knows is due now, even if another is silent.
        for peer in self._order:
            asked_in_slot, _ = self._answered[Call.ASK, peer]
            if asked_in_slot < self._record.timed_out_in_slot:
                self._send(Call.ASK, peer)

    def _spread_decision(self) -> None:
        record = self._record
        if self._design.no_resend_to_dead:
            self._given_up |= self._failed_to_tell & self._view.suspected
        undecided = {peer for peer, standing in record.heard.items() if not standing.state.decided}
        to_tell = undecided - self._given_up
        if record.announcing:
            self._send_step(Call.TELL, to_tell, not_awaited=self._view.suspected)
        # These asked too early, and would otherwise wait for the next slot.
        for peer in to_tell & record.askers:
            self._send(Call.TELL, peer)

    def _send_step(self, call: Call, peers: Collection[str], not_awaited: Collection[str]) -> None:
        for peer in self._order:
            # The same call would get the same answer until the slot or the term changes.
            if peer not in peers or self._answered[call, peer] == self._now():
                continue
            self._send(call, peer)
            if self._design.sequential and peer not in not_awaited:
                return

    def _send(self, call: Call, peer: str) -> None:
        if (call, peer) not in self._open_calls:
            delivery = self._deliver(call, peer, self._record.note(), self._now())
            self._open_calls[call, peer] = asyncio.create_task(delivery)

    async def _deliver(self, call: Call, peer: str, note: Note, sent_at: tuple[int, Term]) -> None:
        reply = await self._links.call(peer, call, note)
        if reply is None:
            if call is Call.TELL:
                self._failed_to_tell.add(peer)
            await self._view.pause(SUSPECT_RETRY_SECONDS if peer in self._view.suspected else RETRY_SECONDS)
        else:
            self._answered[call, peer] = sent_at
            self._record.learn(reply)
        del self._open_calls[call, peer]
        self._on_done()

    def _now(self) -> tuple[int, Term]:
        return self._view.slot, self._record.term
