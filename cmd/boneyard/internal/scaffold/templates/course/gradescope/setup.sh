#!/bin/sh
# Gradescope runs this once, as root, to build the image. Add the students' toolchains here.
set -eu
apt-get update
apt-get install -y python3-grpcio python3-grpc-tools
useradd --no-create-home student
chmod +x /autograder/source/boneyard
