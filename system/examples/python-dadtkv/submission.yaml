assignment: dadtkv
build: [sh, build.sh]
run:
  tm: [sh, run.sh, tm, "{id}", "{config}"]
  lm: [sh, run.sh, lm, "{id}", "{config}"]
