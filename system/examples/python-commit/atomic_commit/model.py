"""The values that the other modules exchange."""

from enum import Enum, IntEnum
from typing import NamedTuple


class State(IntEnum):
    """The numbers are those of commit.proto. A participant only moves to higher ones."""

    INIT = 1
    WAIT = 2
    READY = 3
    PRECOMMIT = 4
    COMMIT = 5
    ABORT = 6

    @property
    def before_vote(self) -> bool:
        # The coordinator casts its own vote by leaving WAIT.
        return self in (State.INIT, State.WAIT)

    @property
    def in_doubt(self) -> bool:
        return self in (State.READY, State.PRECOMMIT)

    @property
    def decided(self) -> bool:
        return self in (State.COMMIT, State.ABORT)


class Serial(NamedTuple):
    client: str
    number: int


class Transaction(NamedTuple):
    serial: Serial
    three_phase: bool
    vetoes: tuple[str, ...]


class Term(NamedTuple):
    """Who leads a transaction, and since which slot. A greater term replaces a smaller one."""

    slot: int
    rank: int


FIRST_TERM = Term(slot=0, rank=0)


class Standing(NamedTuple):
    """Where one participant stands in one transaction."""

    state: State = State.INIT
    restarted: bool = False  # Since its vote.
    term: Term = FIRST_TERM

    def merged(self, other: "Standing") -> "Standing":
        """Calls overtake each other, so an old note must not undo a newer one."""
        return Standing(max(self.state, other.state), self.restarted or other.restarted, max(self.term, other.term))


class Note(NamedTuple):
    """The content of every request and reply between participants."""

    sender: str
    transaction: Transaction
    standing: Standing


class Call(Enum):
    """The values are the names of the methods in peers.proto."""

    VOTE = "Vote"
    PRECOMMIT = "Precommit"
    ASK = "Ask"
    TELL = "Tell"
