"""Reads the config file that Boneyard writes for each member."""

from typing import NamedTuple


class Config(NamedTuple):
    own_id: str
    addresses: dict[str, str]  # host:port by id, in the order of the file.


def read_config(own_id: str, path: str) -> Config:
    addresses = {}
    with open(path, encoding="utf-8") as lines:
        for line in lines:
            match line.split():
                case ["P", member_id, "member", url]:
                    addresses[member_id] = url.removeprefix("http://")
    if own_id not in addresses:
        raise ValueError(f"{path} has no member {own_id}")
    return Config(own_id, addresses)
