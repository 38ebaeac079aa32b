#!/bin/sh
# Generates the stubs, and notes the interpreter for run.sh. The first python3 on PATH may lack gRPC.
set -eu
cd "$(dirname "$0")"
for python in ${PYTHON:-} python3 /usr/bin/python3; do
    if "$python" -c 'import grpc, grpc_tools; from asyncio import TaskGroup' 2>/dev/null; then
        mkdir -p build
        "$python" -m grpc_tools.protoc -I. --python_out=build --grpc_python_out=build ledger.proto
        "$python" -c 'import sys; print(sys.executable)' > build/python
        exit
    fi
done
echo "Found no Python 3.11 or later with grpcio and grpcio-tools. Install them, or set PYTHON." >&2
exit 1
