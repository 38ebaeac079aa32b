"""Reads the configuration file that all processes share."""

import os
import re

SOLUTION = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
CONFIG_PATH = SOLUTION + "\\config.txt"


class Config:
    def __init__(self) -> None:
        self.boneys: dict[int, str] = {}
        self.banks: dict[int, str] = {}
        self.scripts: dict[int, str] = {}
        self.slot_count = 0
        self.slot_seconds = 1.0
        self._states: dict[int, list[tuple[str, str, str]]] = {}
        with open(CONFIG_PATH, encoding="utf-8-sig") as file:
            for line in file:
                self._read(line)

    def _read(self, line: str) -> None:
        # The T line is skipped: the puppet master picks the start, so nobody has to edit it before a run.
        match line.split():
            case ["P", process, "client", *script]:
                self.scripts[int(process)] = script[0] if script else "default.txt"
            case ["P", process, role, url]:
                group = self.boneys if role == "boney" else self.banks
                group[int(process)] = url.removeprefix("http://").rstrip("/")
            case ["S", count]:
                self.slot_count = int(count)
            case ["D", milliseconds]:
                self.slot_seconds = int(milliseconds) / 1000
            case ["F", slot, *_]:
                self._states[int(slot)] = re.findall(r"\((\d+),(N|F),(NS|S)\)", "".join(line.split()))

    def _state(self, slot: int) -> list[tuple[str, str, str]]:
        """A slot with no F line repeats the one before. After the last slot, everyone is normal."""
        described = [earlier for earlier in self._states if earlier <= slot]
        return self._states[max(described)] if described and slot <= self.slot_count else []

    def frozen(self, slot: int) -> set[int]:
        return {int(process) for process, state, _ in self._state(slot) if state == "F"}

    def suspected(self, slot: int) -> set[int]:
        return {int(process) for process, _, guess in self._state(slot) if guess == "S"}
