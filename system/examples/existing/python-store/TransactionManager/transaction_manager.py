"""A transaction manager: serves clients, and hears from the lease managers."""

import asyncio
import sys
from pathlib import Path
from typing import Any

sys.path += [str(Path(__file__).resolve().parents[1] / folder) for folder in ("Shared", "generated")]

import grpc

import dadstore_pb2 as pb
import dadstore_pb2_grpc as rpc
from coordinator import Coordinator
from settings import Settings


class TransactionManager:
    def __init__(self, coordinator: Coordinator) -> None:
        self.coordinator = coordinator

    async def SubmitTransaction(self, request: Any, context: Any) -> Any:
        if len(request.write_keys) != len(request.write_values):
            await context.abort(grpc.StatusCode.INVALID_ARGUMENT, "each written key needs one value")
        # Shielded: a ballot dropped halfway, when a client hangs up, could be used again for another record.
        values = await asyncio.shield(self.coordinator.run(request))
        return pb.TransactionReply(values=values)

    async def Grant(self, epoch: Any, context: Any) -> Any:
        self.coordinator.leases.add(epoch)
        self.coordinator.changes.announce()
        return pb.Nothing()

    async def Status(self, request: Any, context: Any) -> Any:
        state = self.coordinator
        print(f"{state.settings.name}: store {state.journal.store}, leases {list(state.leases.live)}", flush=True)
        return pb.Nothing()


async def main() -> None:
    settings = Settings()
    coordinator = Coordinator(settings)
    manager = TransactionManager(coordinator)
    server = grpc.aio.server()
    rpc.add_StorefrontServicer_to_server(manager, server)
    rpc.add_LeaseInboxServicer_to_server(manager, server)
    rpc.add_MonitorServicer_to_server(manager, server)
    rpc.add_AgreementServicer_to_server(coordinator.journal.paxos, server)
    server.add_insecure_port(settings.address)
    await server.start()
    print(f"Transaction manager {settings.name} is up at {settings.address}", flush=True)
    await asyncio.gather(coordinator.release_residual_leases(), settings.crash_on_time())


if __name__ == "__main__":
    asyncio.run(main())
