"""Starts one member: python3 -m vsync ID CONFIG."""

import asyncio
import os
import sys

from .config import read_config
from .design import parse_design
from .services import serve


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit("usage: run.sh ID CONFIG")
    try:
        design = parse_design(os.environ.get("DESIGN", ""))
        config = read_config(own_id=sys.argv[1], path=sys.argv[2])
    except (OSError, ValueError) as error:
        sys.exit(f"vsync: {error}")
    asyncio.run(serve(config, design))


if __name__ == "__main__":
    main()
