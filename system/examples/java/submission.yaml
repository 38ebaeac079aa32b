# Maven downloads gRPC for the first build.
assignment: boneybank
java: 17
build: [mvn, --batch-mode, --quiet, package]
run:
  boney: [java, -jar, target/server-1.jar, "{id}", "{config}"]
  bank: [java, -jar, target/server-1.jar, "{id}", "{config}"]
