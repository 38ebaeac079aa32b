"""Starts one participant."""

import asyncio
import os
import sys

from .config import Config, read_config
from .design import Design, parse_design
from .journal import Journal
from .links import Links
from .participant import Participant
from .services import serve


async def run(config: Config, design: Design, data_folder: str) -> None:
    journal = Journal(data_folder)
    participant = Participant(config, design, journal, Links(config))
    await serve(config, design, journal, participant)


def main() -> None:
    if len(sys.argv) != 4:
        sys.exit("usage: run.sh ID CONFIG DATA_FOLDER")
    me, config_path, data_folder = sys.argv[1:]
    try:
        design = parse_design(os.environ.get("DESIGN", ""))
        config = read_config(config_path, me)
    except (OSError, ValueError) as error:
        sys.exit(f"cannot start: {error}")
    asyncio.run(run(config, design, data_folder))


if __name__ == "__main__":
    main()
