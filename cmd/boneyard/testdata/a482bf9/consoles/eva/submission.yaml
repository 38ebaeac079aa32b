run:
  boney: [boneyard, node, "{id}", "{config}"]
  bank: [boneyard, node, "{id}", "{config}"]
console: {slot_ms: 1000, startup_ms: 1500}
