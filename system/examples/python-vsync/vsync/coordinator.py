"""The coordinator's side of the change from one view to the next."""

from collections.abc import Callable, Iterable

import peers_pb2

from .design import Design
from .roster import Roster
from .views import Life, View, encode_view


class Coordinator:
    """Every member has one for each view. It does nothing until that member is the oldest one alive."""

    def __init__(
        self,
        me: Life,
        view: View,
        design: Design,
        roster: Roster,
        send: Callable[[Iterable[Life], peers_pb2.Packet], None],
    ) -> None:
        self._me = me
        self._view = view
        self._design = design
        self._roster = roster
        self._send = send
        self._attempt = 0
        self._survivors: list[Life] = []  # Those that take part in the present attempt.
        self._awaited: set[Life] = set()  # Those that have not answered its present step.
        self._unstable: dict[tuple[str, int], peers_pb2.Data] = {}
        self._proposed: View | None = None

    def review(self) -> None:
        """Starts a flush if the view must change, and starts it again if a survivor has died."""
        survivors = self._roster.alive(self._view.members)
        if survivors[0] != self._me or survivors == self._survivors:
            return
        if len(survivors) < len(self._view.members) or self._roster.joiners(self._view):
            self._start_flush(survivors)

    def note_proposal(self, view: View) -> None:
        """Remembers what a coordinator has proposed, in case this member takes over."""
        self._proposed = view

    def on_flush_ok(self, sender: Life, reply: peers_pb2.FlushOk) -> None:
        if reply.attempt != self._attempt:
            return
        for data in reply.unstable:
            self._unstable[data.sender, data.number] = data
        self._awaited.remove(sender)
        if not self._awaited:
            self._propose()

    def on_proposal_ok(self, sender: Life, reply: peers_pb2.ProposalOk) -> None:
        if reply.attempt != self._attempt:
            return
        self._awaited.remove(sender)
        if not self._awaited:
            self._commit()

    def _start_flush(self, survivors: list[Life]) -> None:
        self._attempt += 1
        self._survivors = survivors
        self._unstable = {}
        # The deaths make each survivor deaf to a view_change that is still on its way from a dead member.
        self._ask_survivors(peers_pb2.Packet(flush=peers_pb2.Flush(attempt=self._attempt), deaths=self._roster.deaths))

    def _propose(self) -> None:
        if self._proposed is None or not self._design.keep_proposal:
            self._proposed = self._choose_view()
        proposal = peers_pb2.Proposal(
            attempt=self._attempt,
            unstable=[self._unstable[key] for key in sorted(self._unstable)],
            next=encode_view(self._proposed),
        )
        self._ask_survivors(peers_pb2.Packet(proposal=proposal))

    def _commit(self) -> None:
        assert self._proposed is not None
        # A member that installs a view passes it on to all, so it is enough to tell this one.
        self._send([self._me], peers_pb2.Packet(view_change=peers_pb2.ViewChange(next=encode_view(self._proposed))))

    def _ask_survivors(self, packet: peers_pb2.Packet) -> None:
        self._awaited = set(self._survivors)
        self._send(self._survivors, packet)

    def _choose_view(self) -> View:
        leavers = [life for life in self._view.members if self._roster.is_dead(life)]
        joiners = self._roster.joiners(self._view)
        # Where changes are made one by one, the dead go first: a view must not hold two lives of one id.
        if leavers and (self._design.one_leave_per_view or self._design.one_join_per_view):
            joiners = []
        if self._design.one_leave_per_view:
            leavers = leavers[:1]
        if self._design.one_join_per_view:
            joiners = joiners[:1]
        elders = [life for life in self._view.members if life not in leavers]
        return View(self._view.number + 1, tuple(elders), tuple(joiners))
