# Generates the gRPC stubs, and records for run.sh which interpreter has gRPC.
set -eu
cd "$(dirname "$0")"

probe='import sys, grpc.aio, grpc_tools.protoc; assert sys.version_info >= (3, 11); print(sys.executable)'
python=$(python3 -c "$probe" 2>/dev/null || /usr/bin/python3 -c "$probe" 2>/dev/null) || {
    echo "build.sh: neither python3 nor /usr/bin/python3 is Python 3.11+ with grpcio and grpcio-tools" >&2
    exit 1
}

rm -rf generated
mkdir generated
"$python" -m grpc_tools.protoc -Iproto --python_out=generated --grpc_python_out=generated proto/*.proto
printf '%s\n' "$python" >generated/interpreter
# Without this, each of the hundreds of starts in a suite would compile the sources again.
"$python" -m compileall -q .
