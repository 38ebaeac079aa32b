#!/bin/sh
# Makes gradescope.zip. If the boneyard on PATH is not built for Linux on x86-64, set BONEYARD to one that is.
set -eu
cd "$(dirname "$0")/.."
course=$PWD
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
cp -R gradescope/setup.sh gradescope/run_autograder rubric.yaml features "$stage"
cp "${BONEYARD:-$(command -v boneyard)}" "$stage/boneyard"
# The checkpoint's grades are bundled as checkpoint.csv, whatever path the rubric gives.
key='^([^#]*[[:space:]{,]grades:[[:space:]]*)([^,}#]*[^,}#[:space:]])'
grades=$(sed -n -E "s/$key.*/\\2/p" rubric.yaml | tr -d "\"'" | tr '\\' /)
if [ -n "$grades" ]; then
  cp "$grades" "$stage/checkpoint.csv"
  sed -E "s/$key/\\1checkpoint.csv/" rubric.yaml >"$stage/rubric.yaml"
fi
# With a roster, a checkpoint that was graded by group is found for each of its students.
[ ! -f roster.csv ] || cp roster.csv "$stage"
cd "$stage"
# This fails if the rubric names a file that the bundle lacks.
boneyard grade . --single --rubric rubric.yaml --list >/dev/null
python3 -m zipfile -c "$course/gradescope.zip" ./*
echo "wrote $course/gradescope.zip"
