# Usage: sh run.sh boney|bank ID CONFIG, in this folder and after build.sh.
set -eu
read -r python <generated/interpreter
export PYTHONPATH="generated${PYTHONPATH:+:$PYTHONPATH}"
# -B because the folder may be read-only; -u so that the report shows each line in its slot.
exec "$python" -B -u -m "$@"
