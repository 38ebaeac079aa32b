"""Generates Python code for every file in proto/. It needs no shell, so it also works on Windows."""

import subprocess
import sys
from pathlib import Path

PROTOC = [sys.executable, "-m", "grpc_tools.protoc", "-Iproto", "--python_out=.", "--grpc_python_out=."]

sys.exit(subprocess.call(PROTOC + [path.as_posix() for path in sorted(Path("proto").rglob("*.proto"))]))
