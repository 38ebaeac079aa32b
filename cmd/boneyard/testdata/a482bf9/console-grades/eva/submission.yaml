# Draft 955f68ae7013 of Boneyard. Correct it and grade again; delete it to get a new one.
run:
  boney: [boneyard, node, "{id}", "{config}"]
  bank: [boneyard, node, "{id}", "{config}"]
console: {slot_ms: 1000, startup_ms: 1500}
calls:
  compareAndSwap:
    call: boneyard.boneybank.v1.Boney.CompareAndSwap
    request: {slot: '{slot}', value: '{proposal}'}
    reply: {value: value}
  deposit:
    call: boneyard.boneybank.v1.Bank.Deposit
    request: {account: '{account}', amount: '{amount}', client: '{client}', number: '{number}'}
    reply: {balance: balance, number: seq, primary: primary}
  read:
    call: boneyard.boneybank.v1.Bank.ReadBalance
    request: {account: '{account}', client: '{client}', number: '{number}'}
    reply: {balance: balance, number: seq, primary: primary}
  withdraw:
    call: boneyard.boneybank.v1.Bank.Withdraw
    request: {account: '{account}', amount: '{amount}', client: '{client}', number: '{number}'}
    reply: {balance: balance, number: seq, primary: primary, value: value}
