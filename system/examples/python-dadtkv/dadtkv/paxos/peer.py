"""The two ends of the Paxos service: calling another member of the tier, and being called."""

from collections.abc import Callable

import peers_pb2
import peers_pb2_grpc

from dadtkv.common.link import Link, Message
from dadtkv.paxos import wire
from dadtkv.paxos.acceptor import Acceptor, Ballot, Proposal, Vote


class Peer:
    def __init__(self, address: str) -> None:
        self._link = Link(address, peers_pb2_grpc.PaxosStub)

    async def prepare(self, instance: str, ballot: Ballot) -> Vote:
        request = peers_pb2.PrepareRequest(instance=instance, ballot=wire.encode_ballot(ballot))
        reply = await self._link.call(self._link.stub.Prepare, request)
        return wire.decode_vote(reply)

    async def accept(self, instance: str, proposal: Proposal) -> Vote:
        request = peers_pb2.AcceptRequest(instance=instance, proposal=wire.encode_proposal(proposal))
        reply = await self._link.call(self._link.stub.Accept, request)
        return wire.decode_vote(reply)

    def tell(self, instance: str, value: bytes, sender: str) -> None:
        self._link.send(self._link.stub.Learn, peers_pb2.Decision(instance=instance, value=value, sender=sender))


class PaxosService:
    def __init__(self, acceptor: Acceptor, learn: Callable[[str, bytes, str], None]) -> None:
        self._acceptor = acceptor
        self._learn = learn

    async def Prepare(self, request: Message, context: object) -> Message:
        vote = self._acceptor.prepare(request.instance, wire.decode_ballot(request.ballot))
        return wire.encode_vote(vote)

    async def Accept(self, request: Message, context: object) -> Message:
        vote = self._acceptor.accept(request.instance, wire.decode_proposal(request.proposal))
        return wire.encode_vote(vote)

    async def Learn(self, request: Message, context: object) -> Message:
        self._learn(request.instance, request.value, request.sender)
        return peers_pb2.Empty()
