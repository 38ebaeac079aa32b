#!/bin/sh
# Regenerates the Go of every .proto file under system/. Needs protoc with its standard imports, protoc-gen-go and
# protoc-gen-go-grpc on PATH.
set -eu
cd "$(dirname "$0")/.."
module=$(go list -m)
find system -name '*.proto' -not -path 'system/examples/*' | sort | xargs protoc \
  --go_out=. --go_opt=module="$module" --go-grpc_out=. --go-grpc_opt=module="$module"
