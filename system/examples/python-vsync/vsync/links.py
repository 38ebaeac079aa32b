"""Links on which every packet arrives once and in order, as long as both ends live."""

import asyncio

import grpc
import peers_pb2
import peers_pb2_grpc

from .config import Config
from .views import Life, decode_life, encode_life

RETRY_PAUSE_SECONDS = 0.05
CHANNEL_OPTIONS = [
    # By default gRPC waits for up to two minutes before it connects again.
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 200),
    ("grpc.enable_http_proxy", 0),
]


class Outbox:
    """The packets that one peer has not acknowledged yet."""

    def __init__(self, me: Life, address: str) -> None:
        self._me = me
        self._address = address
        self._packets: list[peers_pb2.Packet] = []
        self._first_number = 0  # The number of _packets[0].
        self._filled = asyncio.Event()

    def add(self, packet: peers_pb2.Packet) -> None:
        self._packets.append(packet)
        self._filled.set()

    def discard(self) -> None:
        self._forget_below(self._first_number + len(self._packets))

    async def run(self) -> None:
        """Sends all that is queued in one call. Calls may overtake each other, so only one is open."""
        async with grpc.aio.insecure_channel(self._address, options=CHANNEL_OPTIONS) as channel:
            peer = peers_pb2_grpc.PeerStub(channel)
            while True:
                while not self._packets:
                    self._filled.clear()
                    await self._filled.wait()
                await self._send_batch(peer)

    async def _send_batch(self, peer: peers_pb2_grpc.PeerStub) -> None:
        batch = peers_pb2.Batch(sender=encode_life(self._me), first_number=self._first_number, packets=self._packets)
        try:
            # No deadline: a slow link is not a broken one.
            await peer.Receive(batch)
        except grpc.aio.AioRpcError:
            await asyncio.sleep(RETRY_PAUSE_SECONDS)
        else:
            self._forget_below(batch.first_number + len(batch.packets))

    def _forget_below(self, number: int) -> None:
        # A discard during the call may have forgotten these packets already.
        if number > self._first_number:
            del self._packets[:number - self._first_number]
            self._first_number = number


class Links:
    def __init__(self, me: Life, config: Config, tasks: asyncio.TaskGroup) -> None:
        self._outboxes = {
            member_id: Outbox(me, address) for member_id, address in config.addresses.items() if member_id != me.id
        }
        self._next_numbers: dict[Life, int] = {}  # What is expected next from each sender.
        for outbox in self._outboxes.values():
            tasks.create_task(outbox.run())

    def send(self, member_id: str, packet: peers_pb2.Packet) -> None:
        self._outboxes[member_id].add(packet)

    def discard(self, member_id: str) -> None:
        """Gives up what is queued for a dead member."""
        self._outboxes[member_id].discard()

    def accept(self, batch: peers_pb2.Batch) -> list[peers_pb2.Packet]:
        """Returns the new packets of a batch. A call that failed may have arrived all the same."""
        sender = decode_life(batch.sender)
        next_number = self._next_numbers.get(sender, 0)
        self._next_numbers[sender] = max(next_number, batch.first_number + len(batch.packets))
        return [packet for number, packet in enumerate(batch.packets, batch.first_number) if number >= next_number]
