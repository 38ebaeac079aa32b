#!/bin/sh
# Makes gradescope.zip. If the boneyard on PATH is not built for Linux on x86-64, set BONEYARD to one that is.
set -eu
cd "$(dirname "$0")/.."
course=$PWD
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
# This copies the rubric with all that it names: the assignment, the features, their scripts and the checkpoint's grades.
boneyard init autograder "$stage" --rubric rubric.yaml "$@" >/dev/null
cp gradescope/setup.sh gradescope/run_autograder "$stage"
cp "${BONEYARD:-$(command -v boneyard)}" "$stage/boneyard"
# With a roster, a checkpoint that was graded by group is found for each of its students.
[ ! -f roster.csv ] || cp roster.csv "$stage"
cd "$stage"
python3 -m zipfile -c "$course/gradescope.zip" ./*
echo "wrote $course/gradescope.zip"
