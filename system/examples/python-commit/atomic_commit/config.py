"""Reads the config."""

from typing import NamedTuple


class Config(NamedTuple):
    me: str
    participants: list[str]  # In order of rank.
    addresses: dict[str, str]

    @property
    def rank(self) -> int:
        return self.participants.index(self.me)

    @property
    def peers(self) -> list[str]:
        return [name for name in self.participants if name != self.me]


def read_config(path: str, me: str) -> Config:
    addresses: dict[str, str] = {}
    with open(path, encoding="utf-8") as lines:
        for line in lines:
            match line.split():
                case ["P", name, "participant", url]:
                    addresses[name] = url.removeprefix("http://")
    if me not in addresses:
        raise ValueError(f"{path} has no participant {me}")
    return Config(me, list(addresses), addresses)
