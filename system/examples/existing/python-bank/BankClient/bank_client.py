"""A client that runs its script in a loop. Argument: process id."""

import asyncio
import itertools
import sys
from pathlib import Path
from typing import Any

sys.path += [str(Path(__file__).resolve().parents[1] / folder) for folder in ("Common", "generated")]

import teller_pb2 as pb
import teller_pb2_grpc as rpc
from config import SOLUTION, Config
from node import connect


async def ask(bank: Any, words: list[str], request_id: Any) -> None:
    if words[0] == "D":
        reply = await bank.Deposite(pb.DepositeRequest(id=request_id, amount=words[-1]), wait_for_ready=True)
        outcome = f"Deposited {words[-1]}"
    elif words[0] == "W":
        reply = await bank.Withdrawal(pb.WithdrawalRequest(id=request_id, amount=words[-1]), wait_for_ready=True)
        outcome = f"Withdrew {reply.value}"
    else:
        reply = await bank.ReadBalance(pb.ReadBalanceRequest(id=request_id), wait_for_ready=True)
        outcome = "Read"
    role = "primary" if reply.is_primary else "backup"
    print(f"#{request_id.sequence_number} {outcome}, the balance is {reply.balance} ({role})", flush=True)


async def main() -> None:
    client, config = int(sys.argv[1]), Config()
    banks = connect(rpc.TellerStub, config.banks.values())
    with open(SOLUTION + "\\Scripts\\" + config.scripts[client], encoding="utf-8-sig") as file:
        script = [words for line in file if (words := line.split()) and words[0] in ("D", "W", "R", "S")]
    # Calls to slower banks stay open, so that their replies are printed too.
    unanswered: set[asyncio.Task[None]] = set()
    for number, words in enumerate(itertools.cycle(script), start=1):
        if words[0] == "S":
            await asyncio.sleep(int(words[1]) / 1000)
            continue
        request_id = pb.RequestId(client_id=client, sequence_number=number)
        calls = {asyncio.create_task(ask(bank, words, request_id)) for bank in banks}
        await asyncio.wait(calls, return_when=asyncio.FIRST_COMPLETED)
        unanswered = {call for call in unanswered | calls if not call.done()}


if __name__ == "__main__":
    asyncio.run(main())
