"""The rules of the handout for one transaction. They change the record, and never send or wait."""

from .design import Design
from .model import Call, Note, State, Term
from .record import Record
from .view import View

SLOTS_PER_TIME_OUT = 3


class Rules:
    def __init__(self, record: Record, view: View, design: Design) -> None:
        self._record = record
        self._view = view
        self._config = view.config
        self._design = design
        self._vetoing = view.config.me in record.transaction.vetoes

    def on_restart(self) -> None:
        record = self._record
        may_revote = self._design.revote and not record.transaction.three_phase
        if record.state is State.INIT and not self._design.resume_init:
            record.enter(State.ABORT)
        elif record.state is State.WAIT and not (may_revote and record.leading):
            record.enter(State.ABORT)

    def on_slot(self) -> None:
        record = self._record
        age = self._view.slot - record.entered_in_slot
        if age == 0 or age % SLOTS_PER_TIME_OUT != 0:
            return
        if record.state.before_vote:
            record.enter(State.ABORT)
        elif record.state.in_doubt:
            record.timed_out_in_slot = self._view.slot

    def on_request(self, call: Call, note: Note) -> None:
        record = self._record
        record.learn(note)
        if call is Call.VOTE and record.state is State.INIT:
            record.enter(State.ABORT if self._vetoing else State.READY)
        elif call is Call.PRECOMMIT and record.state is State.READY:
            # A restarted participant keeps its state, so that all see the same if all restart.
            if note.standing.term == record.term and not record.restarted:
                record.enter(State.PRECOMMIT)
        elif call is Call.ASK:
            if record.state.before_vote:
                record.enter(State.ABORT)
            elif record.state.in_doubt:
                record.askers.add(note.sender)

    def advance(self) -> None:
        """Takes every step that the present knowledge allows."""
        record = self._record
        if record.state is State.INIT:
            self._leave_init()
        if record.state is State.WAIT:
            self._count_votes()
        if record.state.in_doubt and record.transaction.three_phase:
            self._finish_three_phase()
        # This includes one that becomes coordinator after its decision: peers in INIT wait for it.
        if record.state.decided and (self._view.coordinator == self._config.me or self._design.gossip):
            record.announcing = True

    def _leave_init(self) -> None:
        if self._vetoing and self._design.early_veto:
            self._record.enter(State.ABORT)
        elif self._view.coordinator == self._config.me:
            self._record.enter(State.WAIT)

    def _count_votes(self) -> None:
        # A peer's veto is a decision, and Record.learn has adopted it already.
        record = self._record
        missing = {peer for peer, standing in record.heard.items() if standing.state.before_vote}
        # A coordinator that is not first in the config suspects the first, and so aborts before it
        # asks anyone. That is why all votes are for one coordinator.
        if self._vetoing or missing & self._view.suspected:
            record.enter(State.ABORT)
        elif not record.leading:
            # A peer has taken over. It will find nobody in PRECOMMIT, so it aborts too.
            record.enter(State.ABORT)
        elif not missing:
            record.enter(State.PRECOMMIT if record.transaction.three_phase else State.COMMIT)

    def _finish_three_phase(self) -> None:
        record = self._record
        if record.restarted:
            self._decide_if_all_restarted()
            return
        if record.is_gone(record.leader):
            self._take_over_if_first()
        if record.leading and record.collecting:
            self._judge_states()
        if record.leading and not record.collecting and record.state is State.PRECOMMIT:
            self._commit_if_all_precommitted()

    def _take_over_if_first(self) -> None:
        record = self._record
        successor = next(name for name in self._config.participants if not record.is_gone(name))
        term = Term(self._view.slot, self._config.rank)
        if successor == self._config.me and term > record.term:
            record.term = term
            record.collecting = True
            record.announcing = True

    def _judge_states(self) -> None:
        record = self._record
        standings = record.peers_not_gone().values()
        # Until a peer has accepted our term, an earlier leader can still change its state.
        if any(standing.term != record.term for standing in standings):
            return
        record.collecting = False
        if record.state is State.READY:
            precommitted = any(standing.state is State.PRECOMMIT for standing in standings)
            record.enter(State.PRECOMMIT if precommitted else State.ABORT)

    def _commit_if_all_precommitted(self) -> None:
        if all(standing.state is State.PRECOMMIT for standing in self._record.peers_not_gone().values()):
            self._record.enter(State.COMMIT)

    def _decide_if_all_restarted(self) -> None:
        record = self._record
        standings = record.heard.values()
        if self._view.suspected or not all(standing.restarted for standing in standings):
            return
        states = {record.state, *(standing.state for standing in standings)}
        record.announcing = True
        record.enter(State.COMMIT if State.PRECOMMIT in states else State.ABORT)
