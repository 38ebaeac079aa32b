"""The choices that the handout leaves open. README.md describes each of them."""

from typing import NamedTuple


class Design(NamedTuple):
    sequential: bool
    reversed: bool
    slow_replies: bool
    gossip: bool
    no_resend_to_dead: bool
    revote: bool
    resume_init: bool
    early_veto: bool


NAMES = [field.replace("_", "-") for field in Design._fields]


def parse_design(text: str) -> Design:
    chosen = {name.strip() for name in text.split(",")} - {""}
    unknown = sorted(chosen.difference(NAMES))
    if unknown:
        raise ValueError(f"unknown name in DESIGN: {', '.join(unknown)} (choose from {', '.join(NAMES)})")
    if "reversed" in chosen:
        chosen.add("sequential")
    return Design._make(name in chosen for name in NAMES)
