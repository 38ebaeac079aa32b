# Starts one node with the interpreter that build.sh found. Usage: sh run.sh ID CONFIG DATA
set -eu
here=$(dirname "$0")

if [ ! -f "$here/generated/interpreter" ]; then
    echo "run.sh: run build.sh first" >&2
    exit 1
fi
read -r python <"$here/generated/interpreter"

export PYTHONPATH="$here:$here/generated"
exec "$python" -u -m chimera "$@"
