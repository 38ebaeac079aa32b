assignment: boneybank
# To be graded without a network, run "go mod tidy && go mod vendor" and drop -mod=mod.
build: [go, build, -mod=mod, -o, server, .]
run:
  boney: [./server, "{id}", "{config}"]
  bank: [./server, "{id}", "{config}"]
