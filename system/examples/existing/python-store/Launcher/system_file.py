"""Reads the configuration. Only the launcher does: the others get what they need as arguments."""

import re


class SystemFile:
    def __init__(self, path: str) -> None:
        self.servers: dict[str, tuple[str, str]] = {}
        self.scripts: dict[str, str] = {}
        self.slot_milliseconds = "1000"
        self.crash_slots: dict[str, int] = {}
        self.suspicions: list[tuple[str, str, str]] = []
        with open(path, encoding="utf-8-sig") as file:
            for line in file:
                self._read(line)

    def _read(self, line: str) -> None:
        # S and T are skipped: the launcher picks the start, and servers run until their windows are closed.
        match line.partition("(")[0].split():
            case ["P", name, "C", script]:
                self.scripts[name] = script
            case ["P", name, role, address]:
                self.servers[name] = role, address
            case ["D", milliseconds]:
                self.slot_milliseconds = milliseconds
            case ["F", slot, *states]:
                for name, state in zip(self.servers, states):
                    if state == "C":
                        self.crash_slots[name] = min(int(slot), self.crash_slots.get(name, int(slot)))
                for who, whom in re.findall(r"\(\s*([\w-]+)\s*[,.]\s*([\w-]+)\s*\)", line):
                    self.suspicions.append((who, slot, whom))

    def tier(self, wanted: str) -> str:
        return ",".join(f"{name}={address}" for name, (role, address) in self.servers.items() if role == wanted)

    def suspected_by(self, name: str) -> str:
        return ",".join(f"{slot}={whom}" for who, slot, whom in self.suspicions if who == name) or "none"
