"""Classic Paxos, with one instance for each slot."""

import asyncio
import random
from contextlib import suppress
from typing import Any

import teller_pb2 as pb
import teller_pb2_grpc as rpc
from node import Node, connect

TURN_SECONDS = 0.25


class Synod:
    def __init__(self, node: Node) -> None:
        self.node = node
        self.members = sorted(node.config.boneys)
        self.peers = connect(rpc.SynodStub, node.config.boneys.values())
        self.promised: dict[int, int] = {}
        self.accepted: dict[int, Any] = {}
        self.decided: dict[int, int] = {}

    async def Prepare(self, proposal: Any, context: Any) -> Any:
        await self.node.thawed()
        slot = proposal.slot
        self.promised[slot] = max(self.promised.get(slot, 0), proposal.ballot)
        return pb.Vote(promised=self.promised[slot], accepted=self.accepted.get(slot))

    async def Accept(self, proposal: Any, context: Any) -> Any:
        await self.node.thawed()
        slot = proposal.slot
        if proposal.ballot >= self.promised.get(slot, 0):
            self.promised[slot] = proposal.ballot
            self.accepted[slot] = proposal
        return pb.Vote(promised=self.promised[slot])

    async def Learn(self, decision: Any, context: Any) -> Any:
        await self.node.thawed()
        if decision.slot not in self.decided:
            print(f"Slot {decision.slot} goes to bank {decision.primary}", flush=True)
            self.decided[decision.slot] = decision.primary
            self.node.notify()
        return pb.Ack(ok=True)

    async def propose(self, slot: int, primary: int) -> None:
        # The leader goes first. The others follow in turn, because it may be frozen without being suspected.
        pause = TURN_SECONDS * self.node.trusted(self.members, self.node.slot()).index(self.node.id)
        highest, attempts = 0, 0
        while True:
            with suppress(asyncio.TimeoutError):
                await asyncio.wait_for(self.node.until(lambda: slot in self.decided), pause)
            if slot in self.decided:
                return
            size = len(self.members)
            ballot = (highest // size + 1) * size + self.members.index(self.node.id)
            highest = await self._try_ballot(slot, ballot, primary)
            # Random, growing pauses end a duel between leaders.
            attempts += 1
            pause = random.uniform(0.05, 0.1 * 2 ** min(attempts, 5))

    async def _try_ballot(self, slot: int, ballot: int, primary: int) -> int:
        """Runs both phases, and returns the highest ballot heard of."""
        votes = await self.node.ask(self.peers, "Prepare", pb.Proposal(slot=slot, ballot=ballot))
        if all(vote.promised == ballot for vote in votes):
            latest = max((vote.accepted for vote in votes), key=lambda accepted: int(accepted.ballot))
            if latest.ballot:
                primary = latest.primary
            votes = await self.node.ask(self.peers, "Accept", pb.Proposal(slot=slot, ballot=ballot, primary=primary))
            if all(vote.promised == ballot for vote in votes):
                self.node.broadcast(self.peers, "Learn", pb.SlotValue(slot=slot, primary=primary))
        return max(int(vote.promised) for vote in votes)
