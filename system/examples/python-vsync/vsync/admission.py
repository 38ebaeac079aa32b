"""Decides when a joiner may install its first view."""

from collections import defaultdict

from .roster import Roster
from .views import Life, View


class Admission:
    """A joiner takes no part in the flush, so a new coordinator never asks what the joiner has heard.

    One view_change is therefore not enough: its sender may die, and the survivors may choose another view.
    The joiner waits until every live elder has installed the view.
    """

    def __init__(self, me: Life, roster: Roster) -> None:
        self._me = me
        self._roster = roster
        self._installers: defaultdict[View, set[Life]] = defaultdict(set)

    def on_view_change(self, sender: Life, view: View) -> None:
        # The packet may have been meant for an earlier life of this member.
        if self._me in view.newcomers:
            self._installers[view].add(sender)

    def first_view(self) -> View | None:
        for view, installers in self._installers.items():
            if installers.issuperset(self._roster.alive(view.elders)):
                return view
        return None
