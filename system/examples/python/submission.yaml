assignment: boneybank
build: [sh, build.sh]
run:
  boney: [sh, run.sh, boney, "{id}", "{config}"]
  bank: [sh, run.sh, bank, "{id}", "{config}"]
