"""The messages of one view, and the matrix that says which of them are stable."""

from collections import deque
from collections.abc import Mapping

import peers_pb2


class Log:
    def __init__(self, own_id: str, ids: list[str]) -> None:
        # remote[a][b] is how many of b's messages a is known to have.
        self.remote = {member_id: dict.fromkeys(ids, 0) for member_id in ids}
        self.rcvd = self.remote[own_id]
        self._undelivered: dict[str, deque[peers_pb2.Data]] = {member_id: deque() for member_id in ids}

    def add(self, data: peers_pb2.Data) -> bool:
        """Keeps a message and says whether it was new. Links keep their order, so there are no gaps."""
        if data.number <= self.rcvd[data.sender]:
            return False
        self.rcvd[data.sender] = data.number
        self._undelivered[data.sender].append(data)
        return True

    def merge_vector(self, member_id: str, counts: Mapping[str, int]) -> bool:
        """Raises a row of the matrix and says whether it changed. A relayed vector may be an old one."""
        row = self.remote[member_id]
        news = {sender: count for sender, count in counts.items() if count > row[sender]}
        row.update(news)
        return bool(news)

    def has_undelivered(self, sender: str) -> bool:
        return bool(self._undelivered[sender])

    def undelivered(self) -> list[peers_pb2.Data]:
        """Each sender's messages are in its order."""
        return [data for queue in self._undelivered.values() for data in queue]

    def take_stable(self) -> list[peers_pb2.Data]:
        stable = []
        for sender, queue in self._undelivered.items():
            stable_count = min(row[sender] for row in self.remote.values())
            while queue and queue[0].number <= stable_count:
                stable.append(queue.popleft())
        return stable
