"""What this participant knows about one transaction."""

import asyncio

from .journal import Journal
from .model import FIRST_TERM, Note, Standing, State, Term, Transaction
from .view import View


class Record:
    """Only the transaction and the state outlast a crash."""

    def __init__(self, transaction: Transaction, state: State, view: View, journal: Journal) -> None:
        self._view = view
        self._config = view.config
        self._journal = journal
        self._decided = asyncio.Event()

        self.transaction = transaction
        self.state = state
        self.entered_in_slot = view.slot
        self.timed_out_in_slot = 0
        # Only a record that comes from the disk can begin after the vote.
        self.restarted = state.in_doubt
        self.term = FIRST_TERM
        self.heard = {peer: Standing() for peer in self._config.peers}
        # True from a take-over until the peers have said their states.
        self.collecting = False
        # True once it is our job to tell everyone the decision.
        self.announcing = False
        # The peers that have asked us while we did not know the decision.
        self.askers: set[str] = set()

    @property
    def leader(self) -> str:
        """The coordinator, or the participant that has taken over from it."""
        return self._config.participants[self.term.rank]

    @property
    def leading(self) -> bool:
        return self.leader == self._config.me and not self.restarted

    def is_gone(self, name: str) -> bool:
        if name == self._config.me:
            return self.restarted
        return name in self._view.suspected or self.heard[name].restarted

    def peers_not_gone(self) -> dict[str, Standing]:
        return {peer: standing for peer, standing in self.heard.items() if not self.is_gone(peer)}

    def note(self) -> Note:
        return Note(self._config.me, self.transaction, Standing(self.state, self.restarted, self.term))

    def enter(self, state: State) -> None:
        self._journal.append(self.transaction, state)
        self.state = state
        self.entered_in_slot = self._view.slot
        if state.decided:
            self._decided.set()
        print(*self.transaction.serial, state.name, flush=True)

    def learn(self, note: Note) -> None:
        standing = note.standing
        self.heard[note.sender] = self.heard[note.sender].merged(standing)
        if standing.term > self.term and not self._is_rival(standing.term):
            self.term = standing.term
        if standing.state.decided and not self.state.decided:
            self.enter(standing.state)

    async def decision(self) -> State:
        if not self.state.decided:
            await self._decided.wait()
        return self.state

    def _is_rival(self, term: Term) -> bool:
        """Tells whether a participant has taken over in a slot in which we suspect it.

        Only a false suspicion leads to this. Our group must decide in this slot without that
        participant, so it must not stop our leader. Our notes show it that we do not obey it.
        """
        return term.slot == self._view.slot and self._config.participants[term.rank] in self._view.suspected
