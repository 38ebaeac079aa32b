"""Sending, receiving and delivering within one view."""

from collections import deque
from collections.abc import Callable, Iterable

import peers_pb2
import vsync_pb2

from .design import Design
from .history import History
from .log import Log
from .views import View


class Multicaster:
    def __init__(
        self,
        own_id: str,
        view: View,
        design: Design,
        history: History,
        tell_others: Callable[[peers_pb2.Packet], None],
    ) -> None:
        self.flushing = False
        self._own_id = own_id
        self._design = design
        self._history = history
        self._tell_others = tell_others
        self._log = Log(own_id, [life.id for life in view.members])
        self._has_news = False  # Whether the others have yet to hear of a change in the vectors.

    def on_data(self, data: peers_pb2.Data) -> None:
        # After flush_ok, a late message would be delivered here and perhaps nowhere else.
        if self.flushing:
            return
        is_new = self._log.add(data)
        if not is_new:
            return
        self._has_news = True
        if self._design.relay:
            self._tell_others(peers_pb2.Packet(data=data))

    def on_vectors(self, vectors: peers_pb2.Vectors) -> None:
        for member_id, vector in vectors.rows.items():
            changed = self._log.merge_vector(member_id, vector.counts)
            if changed and self._design.relay_vectors:
                self._has_news = True

    def advance(self, requests: deque[vsync_pb2.Message]) -> None:
        """Delivers what is stable, and sends as many of the clients' requests as the design allows."""
        if self.flushing:
            return
        self._deliver(self._log.take_stable())
        while requests and self._may_send():
            self._send(requests.popleft())
            # In a view of one member, a message is stable at once.
            self._deliver(self._log.take_stable())
        if self._has_news and not self._design.vector_timer:
            self.send_vectors()

    def send_vectors(self) -> None:
        if self.flushing:
            return
        rows = self._log.remote if self._design.relay_vectors else {self._own_id: self._log.rcvd}
        vectors = {member_id: peers_pb2.Vector(counts=counts) for member_id, counts in rows.items()}
        self._tell_others(peers_pb2.Packet(vectors=peers_pb2.Vectors(rows=vectors)))
        self._has_news = False

    def stop(self) -> None:
        """Stops sending and delivering for the rest of the view."""
        self.flushing = True

    def unstable(self) -> list[peers_pb2.Data]:
        return self._log.undelivered()

    def catch_up(self, unstable: Iterable[peers_pb2.Data]) -> None:
        """Keeps the messages that the coordinator has collected."""
        for data in unstable:
            self._log.add(data)

    def finish(self) -> None:
        """Delivers what is left. By now every survivor has the same messages."""
        self._deliver(self._log.undelivered())

    def _may_send(self) -> bool:
        return not (self._design.one_at_a_time and self._log.has_undelivered(self._own_id))

    def _send(self, message: vsync_pb2.Message) -> None:
        data = peers_pb2.Data(sender=self._own_id, number=self._log.rcvd[self._own_id] + 1, message=message)
        self._history.sent(message)
        self._log.add(data)
        self._tell_others(peers_pb2.Packet(data=data))
        self._has_news = True

    def _deliver(self, messages: list[peers_pb2.Data]) -> None:
        for data in messages:
            self._history.delivered(data.message)
