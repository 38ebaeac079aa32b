"""The choices that the handout leaves open. README.md describes each of them."""

from dataclasses import dataclass, fields


@dataclass(frozen=True)
class Design:
    one_at_a_time: bool = False
    separate_requests: bool = False
    two_silent_slots: bool = False
    longest_silence: bool = False
    abort_when_fenced: bool = False
    abort_without_majority: bool = False
    epoch_at_slot_start: bool = False
    empty_epochs: bool = False


def parse_design(text: str) -> Design:
    """Parses a list such as `one-at-a-time,empty-epochs`."""
    known = {field.name.replace("_", "-"): field.name for field in fields(Design)}
    names = [name.strip() for name in text.split(",") if name.strip()]
    for name in names:
        if name not in known:
            raise ValueError(f"DESIGN has the unknown name '{name}'; the names are {', '.join(known)}")
    return Design(**{known[name]: True for name in names})
