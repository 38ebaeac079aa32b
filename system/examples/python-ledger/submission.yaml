assignment: ledger
build: [sh, build.sh]
run:
  server: [sh, run.sh, "{id}", "{count}", "{base_port}"]
