# Starts one member with the interpreter that build.sh found.
set -eu
cd "$(dirname "$0")"

read -r python <generated/interpreter
export PYTHONPATH=generated
exec "$python" -u -m vsync "$@"
