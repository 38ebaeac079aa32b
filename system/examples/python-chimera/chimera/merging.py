"""Decides which value a proposer may propose, from the votes that its promises report."""

from collections import Counter

from .model import Kind, Operation, Value, Vote


def wants_to_merge(own: Operation, votes: list[Vote]) -> bool:
    return own.kind is Kind.DEPOSIT and bool(_deposits_in(votes) - {own})


def none_was_chosen(votes: list[Vote], silent: int, majority: int) -> bool:
    """Tells whether no value can have a majority, even if all silent nodes have voted for it.

    Votes are counted by value and not by ballot. A node reports only its last vote, so the majority
    that chose a value may report it under several ballots.
    """
    counts = Counter(vote.value for vote in votes)
    return max(counts.values(), default=0) + silent < majority


def choose_value(own: Operation, votes: list[Vote], silent: int, majority: int) -> Value:
    if not votes:
        return (own,)
    if wants_to_merge(own, votes) and none_was_chosen(votes, silent, majority):
        # The set keeps a deposit from counting twice. Other operations are proposed again by their own nodes.
        deposits = _deposits_in(votes) | {own}
        return tuple(sorted(deposits, key=lambda deposit: deposit.id))
    return max(votes, key=lambda vote: vote.ballot).value


def _deposits_in(votes: list[Vote]) -> set[Operation]:
    return {operation for vote in votes for operation in vote.value if operation.kind is Kind.DEPOSIT}
