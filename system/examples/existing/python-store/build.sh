#!/bin/sh
# Generates the gRPC code. Run it once, then: python Launcher\launcher.py
set -e
cd "$(dirname "$0")"
mkdir -p generated
python3 -m grpc_tools.protoc -I Shared --python_out=generated --grpc_python_out=generated Shared/dadstore.proto
