"""The gRPC channels to the peers."""

import grpc.aio
import peers_pb2_grpc

from . import wire
from .config import Config
from .model import Call, Note

CHANNEL_OPTIONS = [
    # By default gRPC waits up to two minutes before it connects again.
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 100),
    ("grpc.enable_http_proxy", 0),
]


class Links:
    def __init__(self, config: Config) -> None:
        self._stubs = {
            peer: peers_pb2_grpc.PeerStub(grpc.aio.insecure_channel(config.addresses[peer], CHANNEL_OPTIONS))
            for peer in config.peers
        }

    async def call(self, peer: str, call: Call, note: Note) -> Note | None:
        """Returns the reply, or None if the call has failed."""
        method = getattr(self._stubs[peer], call.value)
        try:
            # There is no deadline: a held message arrives later, and a crash ends the call.
            reply = await method(wire.encode_note(note))
        except grpc.aio.AioRpcError:
            return None
        return wire.decode_note(reply)
