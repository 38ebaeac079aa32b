run:
  boney: [boneyard, node, --controlled, '{id}', '{config}']
  bank: [boneyard, node, --controlled, '{id}', '{config}']
