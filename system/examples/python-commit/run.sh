# Starts one participant, with the interpreter that build.sh has found.
set -eu
cd "$(dirname "$0")"

read -r python <generated/interpreter
export PYTHONPATH=generated
exec "$python" -m atomic_commit "$@"
