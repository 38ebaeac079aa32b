#!/bin/sh
# Generates the gRPC code. Run it once, then: python PuppetMaster\puppet_master.py
set -e
cd "$(dirname "$0")"
mkdir -p generated
python3 -m grpc_tools.protoc -I Common --python_out=generated --grpc_python_out=generated Common/teller.proto
