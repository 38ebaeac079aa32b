"""Who the servers are, and where this one reaches them."""

from dataclasses import dataclass

ROLES = {"T": "tm", "L": "lm"}


@dataclass(frozen=True)
class Config:
    own_id: str
    transaction_managers: list[str]  # In order of rank.
    lease_managers: list[str]  # In order of rank.
    addresses: dict[str, str]


def read_config(path: str, own_id: str, own_role: str) -> Config:
    """Reads the lines such as `P TM1 T http://127.0.0.1:4000`, and ignores all others."""
    tiers: dict[str, list[str]] = {"tm": [], "lm": []}
    addresses: dict[str, str] = {}
    with open(path, encoding="utf-8") as lines:
        for line in lines:
            match line.split():
                case ["P", server, letter, url] if letter in ROLES:
                    tiers[ROLES[letter]].append(server)
                    addresses[server] = url.removeprefix("http://").rstrip("/")
    if own_id not in tiers[own_role]:
        raise ValueError(f"{path} has no {own_role} with the id {own_id}")
    return Config(own_id, tiers["tm"], tiers["lm"], addresses)


def majority(tier: list[str]) -> int:
    return len(tier) // 2 + 1
