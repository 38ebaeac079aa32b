"""Translates between the values of model.py and the messages of peers.proto."""

from decimal import Decimal
from typing import Any

import peers_pb2

from .model import (
    Accept, Ballot, Decided, Entries, Entry, Granted, Kind, Learned, Operation, Pledge, Prepare, Record, Refused,
    Reply, Started, Value, Vote,
)

# The generated classes have no types.
Message = Any


def encode_ballot(ballot: Ballot) -> Message:
    return peers_pb2.Ballot(round=ballot.round, node=ballot.node, life=ballot.life)


def decode_ballot(message: Message) -> Ballot:
    return Ballot(message.round, message.node, message.life)


def encode_value(value: Value) -> list[Message]:
    return [peers_pb2.Operation(id=each.id, kind=each.kind.value, amount=str(each.amount)) for each in value]


def decode_value(messages: list[Message]) -> Value:
    return tuple(Operation(each.id, Kind(each.kind), Decimal(each.amount)) for each in messages)


def encode_vote(vote: Vote | None) -> Message:
    if vote is None:
        return None
    return peers_pb2.Vote(ballot=encode_ballot(vote.ballot), value=encode_value(vote.value))


def decode_vote(message: Message) -> Vote:
    return Vote(decode_ballot(message.ballot), decode_value(message.value))


def decode_optional_vote(parent: Message, field: str) -> Vote | None:
    return decode_vote(getattr(parent, field)) if parent.HasField(field) else None


def encode_entry(entry: Entry) -> Message:
    return peers_pb2.Entry(position=entry.position, value=encode_value(entry.value))


def decode_entry(message: Message) -> Entry:
    return Entry(message.position, decode_value(message.value))


def encode_entries(entries: Entries) -> Message:
    return peers_pb2.Entries(entries=[encode_entry(entry) for entry in entries])


def decode_entries(message: Message) -> Entries:
    return tuple(decode_entry(entry) for entry in message.entries)


def encode_prepare(request: Prepare) -> Message:
    return peers_pb2.PrepareRequest(
        position=request.position, ballot=encode_ballot(request.ballot), previous=encode_entries(request.previous)
    )


def decode_prepare(message: Message) -> Prepare:
    return Prepare(message.position, decode_ballot(message.ballot), decode_entries(message.previous))


def encode_accept(request: Accept) -> Message:
    return peers_pb2.AcceptRequest(
        position=request.position, vote=encode_vote(request.vote), previous=encode_entries(request.previous)
    )


def decode_accept(message: Message) -> Accept:
    return Accept(message.position, decode_vote(message.vote), decode_entries(message.previous))


def encode_reply(reply: Reply) -> Message:
    match reply:
        case Granted(last_vote):
            return peers_pb2.Reply(granted=peers_pb2.Granted(last_vote=encode_vote(last_vote)))
        case Refused(promised):
            return peers_pb2.Reply(refused=encode_ballot(promised))
        case Decided(entries):
            return peers_pb2.Reply(decided=encode_entries(entries))


def decode_reply(message: Message) -> Reply:
    match message.WhichOneof("kind"):
        case "granted":
            return Granted(decode_optional_vote(message.granted, "last_vote"))
        case "refused":
            return Refused(decode_ballot(message.refused))
        case "decided":
            return Decided(decode_entries(message.decided))
    raise ValueError("a reply is empty")


def encode_record(record: Record) -> bytes:
    match record:
        case Started(life):
            message = peers_pb2.Record(started=life)
        case Pledge(position, promised, vote):
            pledge = peers_pb2.Pledge(position=position, promised=encode_ballot(promised), vote=encode_vote(vote))
            message = peers_pb2.Record(pledge=pledge)
        case Learned(entries):
            message = peers_pb2.Record(learned=encode_entries(entries))
    return bytes(message.SerializeToString())


def decode_record(data: bytes) -> Record:
    message = peers_pb2.Record.FromString(data)
    match message.WhichOneof("kind"):
        case "started":
            return Started(message.started)
        case "pledge":
            pledge = message.pledge
            return Pledge(pledge.position, decode_ballot(pledge.promised), decode_optional_vote(pledge, "vote"))
        case "learned":
            return Learned(decode_entries(message.learned))
    raise ValueError("a record of the journal is empty")
