"""The switches that choose among the designs that the handout allows."""

from enum import Enum


class Design(Enum):
    OWN_VOTE_LAST = "own-vote-last"
    OWN_PROMISE_LAST = "own-promise-last"
    SEQUENTIAL = "sequential"
    SLOW_DISK = "slow-disk"
    ANNOUNCE = "announce"
    WAIT_FOR_ALL = "wait-for-all"
    LONG_PAUSE = "long-pause"


def parse_designs(text: str) -> frozenset[Design]:
    """Reads a comma-separated list of names. An empty list is the default design."""
    known = [design.value for design in Design]
    names = text.replace(",", " ").split()
    for name in names:
        if name not in known:
            raise ValueError(f"DESIGN has the unknown name {name!r}; the known names are {', '.join(known)}")
    return frozenset(Design(name) for name in names)
