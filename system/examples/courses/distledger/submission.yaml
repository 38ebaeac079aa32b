assignment: distledger
java: 17
build: [mvn, --batch-mode, --quiet, package]
run:
  names: [java, -XX:TieredStopAtLevel=1, -jar, target/server-1.jar]
  server: [java, -XX:TieredStopAtLevel=1, -jar, target/server-1.jar, "{port}", "{letter}"]
