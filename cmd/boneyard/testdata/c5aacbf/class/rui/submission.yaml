run:
  boney: [boneyard, node, --controlled, '{id}', '{config}']
