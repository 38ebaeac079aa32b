"""A server's arguments, and the slot clock that they describe."""

import asyncio
import os
import sys
import time
from datetime import datetime

DAY_SECONDS = 24 * 60 * 60


def pairs(argument: str) -> list[list[str]]:
    """Splits "a=1,b=2". An empty list is written "none"."""
    return [item.split("=") for item in argument.split(",") if "=" in item]


def nearest(time_of_day: str) -> float:
    """The instant closest to now at which the clock shows hh:mm:ss.fffffff, even across midnight."""
    hours, minutes, seconds = map(float, time_of_day.split(":"))
    now = datetime.now()
    ahead = (hours - now.hour) * 3600 + (minutes - now.minute) * 60 + seconds - now.second - now.microsecond / 1e6
    return now.timestamp() + (ahead + DAY_SECONDS / 2) % DAY_SECONDS - DAY_SECONDS / 2


class Settings:
    """Arguments: name, both tiers as name=address, start, slot in ms, crash slot or 0, suspicions as slot=name."""

    def __init__(self) -> None:
        self.name, transaction_managers, lease_managers, start, milliseconds, crash_slot, suspicions = sys.argv[1:]
        self.transaction_managers = dict(pairs(transaction_managers))
        self.lease_managers = dict(pairs(lease_managers))
        self.address = (self.transaction_managers | self.lease_managers)[self.name]
        self._start = nearest(start)
        self._slot_seconds = int(milliseconds) / 1000
        self._crash_slot = int(crash_slot)
        self._suspicions = {(int(slot), name) for slot, name in pairs(suspicions)}

    def suspects(self, name: str) -> bool:
        return (int((time.time() - self._start) // self._slot_seconds) + 1, name) in self._suspicions

    async def reach(self, slot: int) -> None:
        await asyncio.sleep(self._start + (slot - 1) * self._slot_seconds - time.time())

    async def crash_on_time(self) -> None:
        if self._crash_slot:
            await self.reach(self._crash_slot)
            print(f"{self.name} crashes in slot {self._crash_slot}", flush=True)
            os._exit(0)
