"""Opens a console window for every process in the configuration."""

import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "Common"))

from config import SOLUTION, Config

# Time for every window to open before the first slot.
HEAD_START = timedelta(seconds=10)


def open_window(title: str, program: str, *arguments: str) -> None:
    subprocess.Popen(["cmd.exe", "/k", "start", title, "python", SOLUTION + "\\" + program, *arguments])


def main() -> None:
    config = Config()
    start = (datetime.now() + HEAD_START).isoformat(timespec="seconds")
    for process in config.boneys:
        open_window(f"Boney {process}", "BoneyServer\\boney_server.py", str(process), start)
    for process in config.banks:
        open_window(f"Bank {process}", "BankServer\\bank_server.py", str(process), start)
    for process in config.scripts:
        open_window(f"Client {process}", "BankClient\\bank_client.py", str(process))
    print(f"The first slot starts at {start}. Press Enter to leave.", flush=True)
    sys.stdin.readline()


if __name__ == "__main__":
    main()
