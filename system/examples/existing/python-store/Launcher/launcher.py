"""Starts every process in its own window, by typing commands into a command prompt."""

import os
import subprocess
from datetime import datetime, timedelta

from system_file import SystemFile

PROGRAMS = {"T": r"TransactionManager\transaction_manager.py", "L": r"LeaseManager\lease_manager.py"}
# Time for every window to open before the first slot.
HEAD_START = timedelta(seconds=12)


def main() -> None:
    os.chdir(os.path.join(os.path.dirname(os.path.abspath(__file__)), ".."))
    system = SystemFile("Config/System.txt")
    start = (datetime.now() + HEAD_START).strftime("%H:%M:%S.%f0")
    tiers = f"{system.tier('T')} {system.tier('L')}"
    commands = []
    for name, (role, _) in system.servers.items():
        schedule = f"{start} {system.slot_milliseconds} {system.crash_slots.get(name, 0)} {system.suspected_by(name)}"
        commands.append(f'start "{name}" python {PROGRAMS[role]} {name} {tiers} {schedule}')
    for index, (name, script) in enumerate(system.scripts.items()):
        commands.append(rf'start "{name}" python Client\client.py {name} {index} Config\{script} {tiers}')
    print(f"Slot 1 begins at {start}", flush=True)
    subprocess.run(["cmd.exe"], input="\n".join(commands) + "\nexit\n", text=True)


if __name__ == "__main__":
    main()
