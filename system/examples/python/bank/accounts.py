"""The bank's state machine."""

import re
from collections import defaultdict
from dataclasses import dataclass
from decimal import MAX_PREC, Context, Decimal

from peers_pb2 import Command

_AMOUNT = re.compile(r"[0-9]+(\.[0-9]+)?")
# The default context rounds at 28 digits.
_EXACT = Context(prec=MAX_PREC)


@dataclass(frozen=True)
class Outcome:
    seq: int
    balance: Decimal
    withdrawn: Decimal | None = None


def is_amount(text: str) -> bool:
    return _AMOUNT.fullmatch(text) is not None


class Accounts:
    def __init__(self) -> None:
        self._balances: defaultdict[str, Decimal] = defaultdict(Decimal)

    def apply(self, seq: int, command: Command) -> Outcome:
        balance = self._balances[command.account]
        withdrawn = None
        if command.kind == Command.DEPOSIT:
            balance = _EXACT.add(balance, Decimal(command.amount))
        elif command.kind == Command.WITHDRAW:
            amount = Decimal(command.amount)
            withdrawn = amount if amount <= balance else Decimal(0)
            balance = _EXACT.subtract(balance, withdrawn)
        self._balances[command.account] = balance
        return Outcome(seq, balance, withdrawn)
