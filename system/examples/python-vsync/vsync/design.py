"""The choices that the handout leaves open. README.md explains each of them."""

from typing import NamedTuple


class Design(NamedTuple):
    relay: bool = False
    relay_vectors: bool = False
    vector_timer: bool = False
    one_at_a_time: bool = False
    one_join_per_view: bool = False
    one_leave_per_view: bool = False
    keep_proposal: bool = False


def parse_design(text: str) -> Design:
    """Reads a list of names such as "relay,vector-timer"."""
    fields = {field.replace("_", "-"): field for field in Design._fields}
    names = [name.strip() for name in text.split(",") if name.strip()]
    for name in names:
        if name not in fields:
            raise ValueError(f"unknown design {name!r} in DESIGN; the designs are {', '.join(fields)}")
    return Design(**{fields[name]: True for name in names})
