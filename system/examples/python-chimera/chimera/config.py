"""Reads the config file."""

from typing import NamedTuple


class Config(NamedTuple):
    own_id: str
    own_address: str
    peer_addresses: dict[str, str]


def read_config(path: str, own_id: str) -> Config:
    addresses: dict[str, str] = {}
    with open(path, encoding="utf-8") as file:
        for line in file:
            match line.split():
                case ["P", node, "chimera", url]:
                    addresses[node] = url.removeprefix("http://").rstrip("/")
    if own_id not in addresses:
        raise ValueError(f"{path} has no Chimera node {own_id}")
    own_address = addresses.pop(own_id)
    return Config(own_id, own_address, addresses)
