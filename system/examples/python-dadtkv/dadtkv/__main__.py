"""Starts one server: python -m dadtkv tm|lm ID CONFIG."""

import asyncio
import os
import sys

from dadtkv.common.config import read_config
from dadtkv.common.design import parse_design


def main() -> None:
    if len(sys.argv) != 4 or sys.argv[1] not in ("tm", "lm"):
        sys.exit("usage: run.sh tm|lm ID CONFIG")
    role, own_id, config_path = sys.argv[1:]
    try:
        design = parse_design(os.environ.get("DESIGN", ""))
        config = read_config(config_path, own_id, role)
    except (OSError, ValueError) as error:
        sys.exit(f"dadtkv: {error}")

    # A server imports only its own role, so that it starts sooner.
    if role == "tm":
        from dadtkv.tm.service import serve
    else:
        from dadtkv.lm.service import serve
    asyncio.run(serve(config, design))


if __name__ == "__main__":
    main()
