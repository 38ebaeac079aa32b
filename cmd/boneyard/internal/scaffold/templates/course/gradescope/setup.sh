#!/bin/sh
# Gradescope runs this once, as root, to build the image. Add the students' toolchains here.
set -eu
apt-get update
# The image's own python3-grpcio is 1.30, which has no grpc.aio.
apt-get install -y python3-pip
PIP_BREAK_SYSTEM_PACKAGES=1 python3 -m pip install grpcio grpcio-tools
useradd --no-create-home student
chmod +x /autograder/source/boneyard
/autograder/source/boneyard doctor --no-sandbox --user student --jobs 1
