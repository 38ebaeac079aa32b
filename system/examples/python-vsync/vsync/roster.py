"""What a member knows about who is dead and who wants to join."""

from collections.abc import Iterable, Mapping

from .views import Life, View


class Roster:
    """Only the dead are suspected, so a death is never forgotten, even when its id is back."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.ids = list(ids)  # In the order of the config.
        # Every life of an id that began in this slot or earlier is over.
        self.deaths = dict.fromkeys(self.ids, 0)
        self._applicants: dict[str, Life] = {}

    def note_deaths(self, deaths: Mapping[str, int]) -> None:
        for member_id, slot in deaths.items():
            self.deaths[member_id] = max(self.deaths[member_id], slot)

    def note_join(self, life: Life) -> None:
        # The request shows that the earlier lives are over, even if nobody has suspected them.
        self.note_deaths({life.id: life.first_slot - 1})
        self._applicants[life.id] = life

    def is_dead(self, life: Life) -> bool:
        return life.first_slot <= self.deaths[life.id]

    def alive(self, lives: Iterable[Life]) -> list[Life]:
        return [life for life in lives if not self.is_dead(life)]

    def joiners(self, view: View) -> list[Life]:
        """Those that still wait to get into the view, in the order of the config."""
        applicants = [self._applicants[member_id] for member_id in self.ids if member_id in self._applicants]
        return [life for life in self.alive(applicants) if life not in view.members]
