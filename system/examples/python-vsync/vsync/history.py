"""What has happened at this member, for Watch and for the clients that wait."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator

import vsync_pb2

from .views import View

MessageName = tuple[str, int]


def name_of(message: vsync_pb2.Message) -> MessageName:
    return message.client, message.number


class History:
    def __init__(self) -> None:
        self._events: list[vsync_pb2.Event] = []
        self._grown = asyncio.Event()
        self._deliveries: defaultdict[MessageName, asyncio.Event] = defaultdict(asyncio.Event)

    def installed(self, view: View) -> None:
        print(f"installed {view}")
        ids = [life.id for life in view.members]
        self._append(vsync_pb2.Event(installed=vsync_pb2.View(number=view.number, members=ids)))

    def sent(self, message: vsync_pb2.Message) -> None:
        self._append(vsync_pb2.Event(sent=message))

    def delivered(self, message: vsync_pb2.Message) -> None:
        self._append(vsync_pb2.Event(delivered=message))
        self._deliveries[name_of(message)].set()

    async def wait_for_delivery(self, message: vsync_pb2.Message) -> None:
        await self._deliveries[name_of(message)].wait()

    async def follow(self) -> AsyncIterator[vsync_pb2.Event]:
        """Yields every event since the start, and then each new one."""
        position = 0
        while True:
            while position == len(self._events):
                self._grown.clear()
                await self._grown.wait()
            yield self._events[position]
            position += 1

    def _append(self, event: vsync_pb2.Event) -> None:
        self._events.append(event)
        self._grown.set()
