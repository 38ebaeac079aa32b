#!/bin/sh
# Usage: run.sh ID COUNT BASE_PORT
set -eu
cd "$(dirname "$0")"
PYTHONPATH=build exec "$(cat build/python)" -B server.py "$@"
