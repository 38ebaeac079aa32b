"""The positions that this node has learned, and the account that follows from them."""

from collections.abc import Iterable
from decimal import Decimal

from .journal import Journal
from .model import Entries, Entry, Kind, Learned, Operation, Result, Value
from .waiting import Changes

# Keeps a reply small. A node that is further behind asks again.
CATCH_UP_POSITIONS = 1000


class Log:
    def __init__(self, journal: Journal, changes: Changes, recovered: Iterable[Entry]) -> None:
        self._journal = journal
        self._changes = changes
        self._values: dict[int, Value] = {}  # It may have gaps.
        self._results: dict[str, Result] = {}
        self.first_unknown = 1
        self.balance = Decimal(0)
        self._add(recovered)

    def knows(self, position: int) -> bool:
        return position in self._values

    def result_of(self, operation: Operation) -> Result | None:
        """An operation has a result only when its own position and all earlier ones are known."""
        return self._results.get(operation.id)

    def entries_from(self, position: int) -> Entries:
        return self._entries(range(position, position + CATCH_UP_POSITIONS))

    def entry_before(self, position: int) -> Entries:
        return self._entries([position - 1])

    def all_entries(self) -> Entries:
        return self._entries(sorted(self._values))

    def learn(self, entries: Entries) -> None:
        news = tuple(entry for entry in entries if not self.knows(entry.position))
        if not news:
            return
        self._journal.append(Learned(news))
        self._add(news)
        self._changes.notify()

    def _entries(self, positions: Iterable[int]) -> Entries:
        return tuple(Entry(position, self._values[position]) for position in positions if self.knows(position))

    def _add(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            self._values[entry.position] = entry.value
        while self.knows(self.first_unknown):
            for operation in self._values[self.first_unknown]:
                self._execute(operation, self.first_unknown)
            self.first_unknown += 1

    def _execute(self, operation: Operation, position: int) -> None:
        withdrawn = None
        if operation.kind is Kind.DEPOSIT:
            self.balance += operation.amount
        elif operation.kind is Kind.WITHDRAW:
            withdrawn = operation.amount if operation.amount <= self.balance else Decimal(0)
            self.balance -= withdrawn
        self._results[operation.id] = Result(withdrawn, self.balance, position)


def describe(entry: Entry) -> str:
    operations = (
        each.kind.value if each.kind is Kind.BALANCE else f"{each.kind.value} {each.amount:f}" for each in entry.value
    )
    return f"{entry.position}: {', '.join(operations)}"
