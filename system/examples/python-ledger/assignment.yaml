name: ledger
title: A replicated bank
proto: ledger.proto
model: bank
promise: linearizable

roles:
  - {name: server, count: 3}
addresses: base-port

clients:
  ask: leader
  resend: true  # Servers know a repeated request by its request_id.

operations:
  deposit:
    call: Teller.PayIn
    request: {request_id: "{request_id}", account: "{account}", cents: "{amount}"}
    reply: {balance: balance}
  withdraw:
    call: Teller.PayOut
    request: {request_id: "{request_id}", account: "{account}", cents: "{amount}"}
    reply: {ok: status = OK, balance: balance}
  transfer:
    call: Teller.Move
    request: {request_id: "{request_id}", payer: "{from}", payee: "{to}", cents: "{amount}"}
    reply: {ok: status = OK}
  read:
    call: Teller.Inquire
    request: {request_id: "{request_id}", account: "{account}"}
    reply: {balance: balance}

errors:
  try_elsewhere: [status = NOT_LEADER]
  unknown: [ABORTED]  # From a leader that was deposed before it could commit.

faults: [freeze, crash, partition]
due: {within: 10s, of: majority}
