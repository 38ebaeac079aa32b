"""How long a proposer pauses after a refusal."""

import random

from .design import Design
from .node import Node

SHORT_FIRST_PAUSE = 0.01
LONG_FIRST_PAUSE = 1.0
DOUBLING_LIMIT = 2.0
RANDOM_FACTOR = 1.5
# A call that took longer was probably held, and says nothing about the next one.
LONGEST_ROUND_TRIP = 0.5


class Pauses:
    """The pauses at one position, in seconds. Each is long enough for the rival to finish a round."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._least = LONG_FIRST_PAUSE if Design.LONG_PAUSE in node.designs else SHORT_FIRST_PAUSE

    def next(self) -> float:
        seconds = max(self._least, self._length_of_round())
        self._least = min(2 * seconds, DOUBLING_LIMIT)
        return seconds * random.uniform(1, RANDOM_FACTOR)

    def _length_of_round(self) -> float:
        node = self._node
        # At worst a sequential proposer asks all peers for promises, and then a majority for votes.
        round_trips = len(node.peers) + node.majority - 1 if Design.SEQUENTIAL in node.designs else 2
        return round_trips * min(node.round_trip, LONGEST_ROUND_TRIP)
