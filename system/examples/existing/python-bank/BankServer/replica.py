"""Primary-backup replication: elections, two-phase commit and the new primary's cleanup."""

import asyncio
from typing import Any

import teller_pb2 as pb
import teller_pb2_grpc as rpc
from account import Account
from node import Node, connect


class Replica:
    def __init__(self, node: Node, account: Account) -> None:
        self.node = node
        self.account = account
        self.banks = connect(rpc.ReplicationStub, node.config.banks.values())
        self.boneys = connect(rpc.ElectionStub, node.config.boneys.values())
        self.elected_slot = 0
        self.primary: int | None = None
        self.reign = 0
        self.acknowledged: dict[int, Any] = {}

    async def run_elections(self) -> None:
        """Elects a primary for every slot, even an expired one, so that all banks see the same reigns."""
        leading: asyncio.Task[None] | None = None
        while True:
            slot = self.elected_slot + 1
            await self.node.reach(slot)
            guess = pb.SlotValue(slot=slot, primary=self.node.trusted(self.node.config.banks, slot)[0])
            [winner] = await self.node.ask(self.boneys, "CompareAndSwap", guess, needed=1)
            print(f"Slot {slot}: the primary is {winner.primary}", flush=True)
            self.elected_slot = slot
            if winner.primary != self.primary:
                self.primary, self.reign = winner.primary, slot
                if leading:
                    leading.cancel()
                leading = self.node.spawn(self._lead(slot)) if self.is_primary() else None
            self.node.notify()

    def is_primary(self) -> bool:
        return self.primary == self.node.id

    async def _lead(self, reign: int) -> None:
        """Orders one command at a time, which leaves no gaps. Any refusal means that the reign is over."""
        if not await self._clean_up(reign):
            return
        while True:
            # The lease ends with the slot, so new commands wait for the next election.
            await self.node.until(lambda: self.account.waiting and self.elected_slot == self.node.slot())
            command = next(iter(self.account.waiting.values()), None)
            if command is not None and not await self._assign(reign, self.account.last_executed + 1, command):
                return

    async def _clean_up(self, reign: int) -> bool:
        query = pb.PendingQuery(reign=reign, last_known=self.account.last_executed)
        replies = await self.node.ask(self.banks, "ListPendingRequests", query)
        if not all(reply.ok for reply in replies):
            return False
        found = [assignment for reply in replies for assignment in reply.assignments]
        # Of two commands for one position, only the one from the later reign can have been committed.
        latest = {each.position: each.command for each in sorted(found, key=lambda each: int(each.reign))}
        for position in sorted(latest):
            if not await self._assign(reign, position, latest[position]):
                return False
        return True

    async def _assign(self, reign: int, position: int, command: Any) -> bool:
        assignment = pb.Assignment(reign=reign, position=position, command=command)
        if not all(ack.ok for ack in await self.node.ask(self.banks, "Tentative", assignment)):
            return False
        self.node.broadcast(self.banks, "Commit", assignment)
        self.account.commit(position, command)
        self.node.notify()
        return True

    async def _is_current(self, reign: int) -> bool:
        await self.node.until(lambda: self.elected_slot >= reign)
        return reign == self.reign

    async def Tentative(self, assignment: Any, context: Any) -> Any:
        if not await self._is_current(assignment.reign):
            return pb.Ack(ok=False)
        self.acknowledged[assignment.position] = assignment
        return pb.Ack(ok=True)

    async def Commit(self, assignment: Any, context: Any) -> Any:
        # A majority has acknowledged it, so it stands even if its primary has since been replaced.
        await self.node.thawed()
        self.account.commit(assignment.position, assignment.command)
        self.node.notify()
        return pb.Ack(ok=True)

    async def ListPendingRequests(self, query: Any, context: Any) -> Any:
        if not await self._is_current(query.reign):
            return pb.PendingList(ok=False)
        later = [each for position, each in self.acknowledged.items() if position > query.last_known]
        return pb.PendingList(ok=True, assignments=later)
