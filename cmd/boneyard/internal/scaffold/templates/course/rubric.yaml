assignment: boneybank
features: [built-in, features]
scale: 20
decimals: 1
categories:
  - {name: Boney, tags: "@checkpoint", weight: 35}
  - {name: Bank, tags: "@final", weight: 65}
# For the better of the final grade and 85% final + 15% checkpoint:
# checkpoint: {weight: 15, grades: checkpoint/grades.csv}
