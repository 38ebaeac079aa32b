"""The three gRPC services. They only translate, and leave the work to the participant."""

import asyncio
from collections.abc import AsyncIterator
from typing import Any

import commit_pb2
import commit_pb2_grpc
import control_pb2
import control_pb2_grpc
import grpc.aio
import peers_pb2_grpc

from . import wire
from .config import Config
from .design import Design
from .journal import Journal
from .model import Call
from .participant import Participant

SLOW_REPLY_SECONDS = 0.1


class ControlService:
    def __init__(self, participant: Participant) -> None:
        self._participant = participant

    async def BeginSlot(self, request: Any, context: Any) -> Any:
        # This assignment crashes servers and never freezes them, so `frozen` is not read.
        self._participant.begin_slot(request.slot, frozenset(request.suspected))
        return control_pb2.BeginSlotReply()

    async def Status(self, request: Any, context: Any) -> Any:
        return control_pb2.StatusReply(summary=self._participant.summary())


class ParticipantService:
    def __init__(self, participant: Participant, journal: Journal) -> None:
        self._participant = participant
        self._journal = journal

    async def Run(self, request: Any, context: Any) -> Any:
        decision = await self._participant.run(wire.decode_transaction(request))
        return commit_pb2.Outcome(state=decision.value)

    async def Watch(self, request: Any, context: Any) -> AsyncIterator[Any]:
        async for serial, state in self._journal.follow():
            yield commit_pb2.Change(serial=wire.encode_serial(serial), state=state.value)


class PeerService:
    def __init__(self, participant: Participant, design: Design) -> None:
        self._participant = participant
        self._design = design

    async def Vote(self, request: Any, context: Any) -> Any:
        return await self._answer(Call.VOTE, request)

    async def Precommit(self, request: Any, context: Any) -> Any:
        return await self._answer(Call.PRECOMMIT, request)

    async def Ask(self, request: Any, context: Any) -> Any:
        return await self._answer(Call.ASK, request)

    async def Tell(self, request: Any, context: Any) -> Any:
        return await self._answer(Call.TELL, request)

    async def _answer(self, call: Call, request: Any) -> Any:
        reply = self._participant.answer(call, wire.decode_note(request))
        if self._design.slow_replies:
            await asyncio.sleep(SLOW_REPLY_SECONDS)
        return wire.encode_note(reply)


async def serve(config: Config, design: Design, journal: Journal, participant: Participant) -> None:
    server = grpc.aio.server()
    control_pb2_grpc.add_ControlServicer_to_server(ControlService(participant), server)
    commit_pb2_grpc.add_ParticipantServicer_to_server(ParticipantService(participant, journal), server)
    peers_pb2_grpc.add_PeerServicer_to_server(PeerService(participant, design), server)
    server.add_insecure_port(config.addresses[config.me])
    await server.start()
    await server.wait_for_termination()
