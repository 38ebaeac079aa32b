assignment: chimera
build: [sh, build.sh]
run:
  node: [sh, run.sh, "{id}", "{config}", "{data}"]
