# Starts one server with the interpreter that build.sh found: sh run.sh tm|lm ID CONFIG
set -eu
here=$(dirname "$0")

read -r python <"$here/generated/interpreter"
export PYTHONPATH="$here:$here/generated"
exec "$python" -u -m dadtkv "$@"
