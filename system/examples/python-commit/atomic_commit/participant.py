"""Hands each event to the transaction that it concerns."""

from .config import Config
from .courier import Courier
from .design import Design
from .journal import Journal
from .links import Links
from .model import Call, Note, Serial, State, Transaction
from .record import Record
from .rules import Rules
from .view import View


class Instance:
    """One transaction at this participant."""

    def __init__(self, record: Record, view: View, design: Design, links: Links) -> None:
        self.record = record
        self.rules = Rules(record, view, design)
        self._courier = Courier(record, view, design, links, on_done=self.proceed)

    def proceed(self) -> None:
        """Runs after every event. It never waits, so no locks are needed."""
        self.rules.advance()
        self._courier.dispatch()


class Participant:
    def __init__(self, config: Config, design: Design, journal: Journal, links: Links) -> None:
        self._view = View(config)
        self._design = design
        self._journal = journal
        self._links = links
        self._instances: dict[Serial, Instance] = {}

    def begin_slot(self, slot: int, suspected: frozenset[str]) -> None:
        is_first = self._view.slot == 0
        self._view.begin_slot(slot, suspected)
        # Recovery needs the slot and the suspicions, so it cannot run earlier.
        if is_first:
            self._recover()
        for instance in self._instances.values():
            instance.rules.on_slot()
            instance.proceed()

    async def run(self, transaction: Transaction) -> State:
        instance = self._hear_of(transaction)
        instance.proceed()
        return await instance.record.decision()

    def answer(self, call: Call, note: Note) -> Note:
        instance = self._hear_of(note.transaction)
        instance.rules.on_request(call, note)
        instance.proceed()
        return instance.record.note()

    def summary(self) -> str:
        undecided = [
            f"{serial.client} {serial.number} {instance.record.state.name}"
            for serial, instance in self._instances.items()
            if not instance.record.state.decided
        ]
        return f"slot {self._view.slot}, undecided: {', '.join(undecided) or 'none'}"

    def _recover(self) -> None:
        for transaction, state in self._journal.recovered.items():
            instance = self._add(transaction, state)
            instance.rules.on_restart()

    def _hear_of(self, transaction: Transaction) -> Instance:
        if transaction.serial not in self._instances:
            instance = self._add(transaction, State.INIT)
            instance.record.enter(State.INIT)
        return self._instances[transaction.serial]

    def _add(self, transaction: Transaction, state: State) -> Instance:
        record = Record(transaction, state, self._view, self._journal)
        instance = Instance(record, self._view, self._design, self._links)
        self._instances[transaction.serial] = instance
        return instance
