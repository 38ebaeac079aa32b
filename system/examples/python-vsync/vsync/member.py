"""One life of a member: it passes each packet to the right part, and installs the views.

Nothing here waits, so each method runs to its end before the next begins, and no locks are needed.
"""

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

import peers_pb2
import vsync_pb2

from .admission import Admission
from .coordinator import Coordinator
from .design import Design
from .history import History, MessageName, name_of
from .links import Links
from .multicast import Multicaster
from .roster import Roster
from .views import Life, View, decode_view, encode_view


class Installed(NamedTuple):
    """The present view, with the state that ends when it does."""

    view: View
    multicaster: Multicaster
    coordinator: Coordinator


class Member:
    def __init__(self, me: Life, ids: list[str], design: Design, history: History, links: Links) -> None:
        self._me = me
        self._design = design
        self._history = history
        self._links = links
        self._roster = Roster(ids)
        self._admission = Admission(me, self._roster)
        self._present: Installed | None = None
        self._inbox: deque[tuple[Life, peers_pb2.Packet]] = deque()
        self._early: list[tuple[Life, peers_pb2.Packet]] = []  # Packets that came before their view.
        self._requests: deque[vsync_pb2.Message] = deque()  # What clients have asked for, until it is sent.
        self._requested: set[MessageName] = set()
        if me.first_slot == 1:
            self._install(View(1, elders=(), newcomers=tuple(Life(member_id, 1) for member_id in ids)))

    def begin_slot(self, slot: int, suspected: list[str]) -> None:
        self._roster.note_deaths(dict.fromkeys(suspected, slot))
        for member_id in suspected:
            self._links.discard(member_id)
        if self._present is None:
            self._ask_to_join(suspected)
        self._run()

    def multicast(self, message: vsync_pb2.Message) -> None:
        if name_of(message) in self._requested:
            return
        self._requested.add(name_of(message))
        self._requests.append(message)
        self._run()

    def receive(self, sender: Life, packets: Iterable[peers_pb2.Packet]) -> None:
        self._inbox.extend((sender, packet) for packet in packets)
        self._run()

    def send_vectors(self) -> None:
        if self._present is not None:
            self._present.multicaster.send_vectors()

    def summary(self) -> str:
        if self._present is None:
            return f"{self._me} waits to join"
        multicaster = self._present.multicaster
        activity = "flushes" if multicaster.flushing else "is in"
        counts = f"{len(multicaster.unstable())} unstable, {len(self._requests)} not yet sent"
        return f"{self._me} {activity} {self._present.view}; {counts}"

    def _ask_to_join(self, suspected: list[str]) -> None:
        # The request goes to all, because any of them may become the coordinator.
        for member_id in self._roster.ids:
            if member_id != self._me.id and member_id not in suspected:
                self._links.send(member_id, peers_pb2.Packet(join=peers_pb2.Join()))

    def _run(self) -> None:
        """Does all that can be done now. Acting may put packets into this member's own inbox."""
        while True:
            while self._inbox:
                sender, packet = self._inbox.popleft()
                self._route(sender, packet)
            self._act()
            if not self._inbox:
                return

    def _act(self) -> None:
        if self._present is None:
            first_view = self._admission.first_view()
            if first_view is not None:
                self._install(first_view)
        if self._present is not None:
            self._present.multicaster.advance(self._requests)
            self._present.coordinator.review()

    def _route(self, sender: Life, packet: peers_pb2.Packet) -> None:
        # A flush may already have gone on without a dead sender, so its last words must not count.
        if self._roster.is_dead(sender):
            return
        self._roster.note_deaths(packet.deaths)
        if packet.HasField("join"):
            self._roster.note_join(sender)
        elif self._present is None and packet.HasField("view_change"):
            self._admission.on_view_change(sender, decode_view(packet.view_change.next))
        elif self._present is None or packet.view > self._present.view.number:
            self._early.append((sender, packet))
        elif packet.view == self._present.view.number:
            self._handle(self._present, sender, packet)

    def _handle(self, present: Installed, sender: Life, packet: peers_pb2.Packet) -> None:
        match packet.WhichOneof("kind"):
            case "data":
                present.multicaster.on_data(packet.data)
            case "vectors":
                present.multicaster.on_vectors(packet.vectors)
            case "flush":
                self._on_flush(present, sender, packet.flush)
            case "flush_ok":
                present.coordinator.on_flush_ok(sender, packet.flush_ok)
            case "proposal":
                self._on_proposal(present, sender, packet.proposal)
            case "proposal_ok":
                present.coordinator.on_proposal_ok(sender, packet.proposal_ok)
            case "view_change":
                self._on_view_change(present, decode_view(packet.view_change.next))

    def _on_flush(self, present: Installed, sender: Life, flush: peers_pb2.Flush) -> None:
        present.multicaster.stop()
        reply = peers_pb2.FlushOk(attempt=flush.attempt, unstable=present.multicaster.unstable())
        self._send([sender], peers_pb2.Packet(flush_ok=reply))

    def _on_proposal(self, present: Installed, sender: Life, proposal: peers_pb2.Proposal) -> None:
        present.multicaster.catch_up(proposal.unstable)
        present.coordinator.note_proposal(decode_view(proposal.next))
        self._send([sender], peers_pb2.Packet(proposal_ok=peers_pb2.ProposalOk(attempt=proposal.attempt)))

    def _on_view_change(self, present: Installed, view: View) -> None:
        present.multicaster.finish()
        # This member will not answer another flush of the old view. A new coordinator gets this packet
        # instead, so it cannot contradict a view_change that has reached a survivor.
        change = peers_pb2.ViewChange(next=encode_view(view))
        self._send(self._others(view), peers_pb2.Packet(view_change=change, deaths=self._roster.deaths))
        self._install(view)

    def _install(self, view: View) -> None:
        self._present = Installed(
            view,
            Multicaster(self._me.id, view, self._design, self._history, self._tell_others),
            Coordinator(self._me, view, self._design, self._roster, self._send),
        )
        self._history.installed(view)
        # The early packets are older than those in the inbox, so they go in front.
        self._inbox.extendleft(reversed(self._early))
        self._early.clear()

    def _others(self, view: View) -> list[Life]:
        return [life for life in view.members if life != self._me]

    def _tell_others(self, packet: peers_pb2.Packet) -> None:
        assert self._present is not None
        self._send(self._others(self._present.view), packet)

    def _send(self, receivers: Iterable[Life], packet: peers_pb2.Packet) -> None:
        assert self._present is not None
        packet.view = self._present.view.number
        for life in self._roster.alive(receivers):
            if life == self._me:
                self._inbox.append((life, packet))
            else:
                self._links.send(life.id, packet)
