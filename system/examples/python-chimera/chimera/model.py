"""The plain values that the other modules exchange."""

from decimal import Decimal
from enum import Enum
from typing import NamedTuple


class Kind(Enum):
    DEPOSIT = "deposit"
    WITHDRAW = "withdraw"
    BALANCE = "balance"


class Operation(NamedTuple):
    id: str  # Two equal operations are still two, so each has a name of its own.
    kind: Kind
    amount: Decimal


class Result(NamedTuple):
    withdrawn: Decimal | None
    balance: Decimal
    position: int


# What a position holds: one operation, or several deposits that were merged.
Value = tuple[Operation, ...]


class Entry(NamedTuple):
    position: int
    value: Value


Entries = tuple[Entry, ...]


class Ballot(NamedTuple):
    """Ballots are compared field by field."""

    round: int
    node: str
    life: int  # A node forgets its rounds when it is killed. This keeps it from using a ballot twice.


class Vote(NamedTuple):
    ballot: Ballot
    value: Value


class Pledge(NamedTuple):
    """What an acceptor has promised and voted at one position."""

    position: int
    promised: Ballot
    vote: Vote | None


class Started(NamedTuple):
    life: int


class Learned(NamedTuple):
    entries: Entries


Record = Started | Pledge | Learned


class Prepare(NamedTuple):
    position: int
    ballot: Ballot
    previous: Entries


class Accept(NamedTuple):
    position: int
    vote: Vote
    previous: Entries


Request = Prepare | Accept


class Granted(NamedTuple):
    last_vote: Vote | None


class Refused(NamedTuple):
    promised: Ballot


class Decided(NamedTuple):
    entries: Entries


Reply = Granted | Refused | Decided
