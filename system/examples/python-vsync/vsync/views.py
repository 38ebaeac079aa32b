"""Lives and views, and their form on the wire."""

from typing import NamedTuple

import peers_pb2


class Life(NamedTuple):
    """One process of a member. A member starts at most once in a slot, so its first slot names the life."""

    id: str
    first_slot: int

    def __str__(self) -> str:
        return f"{self.id}@{self.first_slot}"


class View(NamedTuple):
    number: int
    elders: tuple[Life, ...]  # Those that come from the view before, oldest first.
    newcomers: tuple[Life, ...]

    @property
    def members(self) -> tuple[Life, ...]:
        """Oldest first."""
        return self.elders + self.newcomers

    def __str__(self) -> str:
        return f"view {self.number} of {', '.join(map(str, self.members))}"


def encode_life(life: Life) -> peers_pb2.Life:
    return peers_pb2.Life(id=life.id, first_slot=life.first_slot)


def decode_life(wire: peers_pb2.Life) -> Life:
    return Life(wire.id, wire.first_slot)


def encode_view(view: View) -> peers_pb2.View:
    return peers_pb2.View(
        number=view.number,
        elders=[encode_life(life) for life in view.elders],
        newcomers=[encode_life(life) for life in view.newcomers],
    )


def decode_view(wire: peers_pb2.View) -> View:
    return View(wire.number, tuple(map(decode_life, wire.elders)), tuple(map(decode_life, wire.newcomers)))
