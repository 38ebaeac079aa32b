"""A lease manager: orders the lease requests, in one epoch for each slot."""

import asyncio
import itertools
import sys
from pathlib import Path
from typing import Any

sys.path += [str(Path(__file__).resolve().parents[1] / folder) for folder in ("Shared", "generated")]

import grpc

import dadstore_pb2 as pb
import dadstore_pb2_grpc as rpc
from changes import Changes
from links import Group
from paxos import Paxos
from settings import Settings

TURN_SECONDS = 0.25


class LeaseManager:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.changes = Changes()
        self.paxos = Paxos(settings.name, settings.lease_managers, self.changes, self._publish)
        self.inboxes = Group(rpc.LeaseInboxStub, settings.transaction_managers.values())
        self.requests: dict[str, Any] = {}
        self.granted: set[str] = set()

    async def AskLease(self, lease: Any, context: Any) -> Any:
        if lease.name not in self.granted:
            self.requests[lease.name] = lease
        return pb.Nothing()

    async def Status(self, request: Any, context: Any) -> Any:
        print(f"{self.settings.name}: epoch {self.paxos.applied}, waiting {sorted(self.requests)}", flush=True)
        return pb.Nothing()

    def _publish(self, content: bytes) -> None:
        epoch = pb.Epoch.FromString(content)
        for lease in epoch.leases:
            self.granted.add(lease.name)
            self.requests.pop(lease.name, None)
        self.inboxes.tell("Grant", epoch)

    async def run_epochs(self) -> None:
        me, members = self.settings.name, list(self.settings.lease_managers)
        for number in itertools.count(1):
            await self.settings.reach(number)
            # The leader goes first. The others follow in turn, because it may have crashed unsuspected.
            turn = sum(not self.settings.suspects(name) for name in members[:members.index(me)])
            if not await self.changes.within(turn * TURN_SECONDS, lambda: self.paxos.applied >= number):
                epoch = pb.Epoch(number=number, leases=[self.requests[name] for name in sorted(self.requests)])
                await self.paxos.propose(number, epoch.SerializeToString())


async def main() -> None:
    settings = Settings()
    manager = LeaseManager(settings)
    server = grpc.aio.server()
    rpc.add_LeaseDeskServicer_to_server(manager, server)
    rpc.add_MonitorServicer_to_server(manager, server)
    rpc.add_AgreementServicer_to_server(manager.paxos, server)
    server.add_insecure_port(settings.address)
    await server.start()
    print(f"Lease manager {settings.name} is up at {settings.address}", flush=True)
    await asyncio.gather(manager.run_epochs(), settings.crash_on_time())


if __name__ == "__main__":
    asyncio.run(main())
