"""The command line, and the config that it names."""

import argparse
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Member:
    id: int
    role: str
    address: str


@dataclass(frozen=True)
class Config:
    me: Member
    members: list[Member]

    def tier(self, role: str) -> list[Member]:
        return [member for member in self.members if member.role == role]

    def peers(self) -> list[Member]:
        return [member for member in self.tier(self.me.role) if member != self.me]


def from_command_line() -> Config:
    parser = argparse.ArgumentParser()
    parser.add_argument("id", type=int)
    parser.add_argument("config", type=Path)
    arguments = parser.parse_args()

    lines = (line.split() for line in arguments.config.read_text().splitlines())
    members = [
        Member(int(words[1]), words[2], words[3].removeprefix("http://")) for words in lines if words[:1] == ["P"]
    ]
    for member in members:
        if member.id == arguments.id:
            return Config(member, members)
    parser.error(f"{arguments.config} has no server {arguments.id}")
