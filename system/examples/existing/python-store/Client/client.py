"""A client that runs its script in a loop. Arguments: name, index, script, both tiers as name=address."""

import itertools
import re
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

sys.path += [str(Path(__file__).resolve().parents[1] / folder) for folder in ("Shared", "generated")]

import grpc

import dadstore_pb2 as pb
import dadstore_pb2_grpc as rpc
from settings import pairs


def parse(line: str, client: str, number: int) -> Any:
    reads, _, rest = line.partition(")")
    writes = re.findall(r'"([^"]*)"\s*,\s*(-?\d+)', rest)
    return pb.TransactionRequest(
        client_id=client, sequence_number=number, read_keys=re.findall(r'"([^"]*)"', reads),
        write_keys=[key for key, _ in writes], write_values=[int(value) for _, value in writes])


def submit(managers: list[Any], request: Any) -> Any:
    """Asks the first manager in the list, and moves it to the back if it is down."""
    while True:
        try:
            return rpc.StorefrontStub(managers[0]).SubmitTransaction(request)
        except grpc.RpcError:
            managers.append(managers.pop(0))
            time.sleep(0.5)


def main() -> None:
    name, index, script, *tiers = sys.argv[1:]
    managers, lease_managers = ([grpc.insecure_channel(address) for _, address in pairs(tier)] for tier in tiers)
    first = int(index) % len(managers)
    managers = managers[first:] + managers[:first]
    with open(script, encoding="utf-8-sig") as file:
        lines = [line for line in file if line[0] in "TWS"]
    for number, line in enumerate(itertools.cycle(lines), start=1):
        if line[0] == "W":
            time.sleep(int(line[1:]) / 1000)
        elif line[0] == "S":
            for channel in managers + lease_managers:
                with suppress(grpc.RpcError):
                    rpc.MonitorStub(channel).Status(pb.Nothing(), timeout=1)
        else:
            request = parse(line, name, number)
            reply = submit(managers, request)
            print(f"Transaction {number} went through", flush=True)
            for key, value in zip(request.read_keys, reply.values):
                print(f"  {key} -> {value or 'unset'}", flush=True)


if __name__ == "__main__":
    main()
