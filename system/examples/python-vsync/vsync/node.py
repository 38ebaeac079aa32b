"""Puts the parts together when the first slot tells the process which life it is."""

import asyncio

import peers_pb2
import vsync_pb2

from .config import Config
from .design import Design
from .history import History
from .links import Links
from .member import Member
from .views import Life, decode_life

VECTOR_PERIOD_SECONDS = 0.05


class Node:
    _links: Links
    _member: Member

    def __init__(self, config: Config, design: Design, tasks: asyncio.TaskGroup) -> None:
        self.history = History()  # Watch is called before the first slot.
        self._config = config
        self._design = design
        self._tasks = tasks
        self._started = asyncio.Event()  # Set once _links and _member exist.

    def begin_slot(self, slot: int, suspected: list[str]) -> None:
        if not self._started.is_set():
            self._start(Life(self._config.own_id, slot))
        self._member.begin_slot(slot, suspected)

    def summary(self) -> str:
        return self._member.summary() if self._started.is_set() else "waits for its first slot"

    async def multicast(self, message: vsync_pb2.Message) -> None:
        await self._started.wait()
        self._member.multicast(message)
        await self.history.wait_for_delivery(message)

    async def receive(self, batch: peers_pb2.Batch) -> None:
        await self._started.wait()
        packets = self._links.accept(batch)
        self._member.receive(decode_life(batch.sender), packets)

    def _start(self, me: Life) -> None:
        self._links = Links(me, self._config, self._tasks)
        self._member = Member(me, list(self._config.addresses), self._design, self.history, self._links)
        if self._design.vector_timer:
            self._tasks.create_task(self._send_vectors_forever())
        self._started.set()

    async def _send_vectors_forever(self) -> None:
        while True:
            await asyncio.sleep(VECTOR_PERIOD_SECONDS)
            self._member.send_vectors()
