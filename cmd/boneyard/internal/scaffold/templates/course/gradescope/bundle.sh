#!/bin/sh
# Makes gradescope.zip. BONEYARD names a build for Linux on x86-64, if the one on PATH is not.
set -eu
cd "$(dirname "$0")/.."
course=$PWD
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
cp -R gradescope/setup.sh gradescope/run_autograder rubric.yaml features "$stage"
cp "${BONEYARD:-$(command -v boneyard)}" "$stage/boneyard"
cd "$stage"
python3 -m zipfile -c "$course/gradescope.zip" ./*
echo "wrote $course/gradescope.zip"
