"""Converts between protobuf messages, which have no static types, and the values of model.py."""

from typing import Any

import commit_pb2
import peers_pb2

from .model import Note, Serial, Standing, State, Term, Transaction


def encode_serial(serial: Serial) -> Any:
    return commit_pb2.Serial(client=serial.client, number=serial.number)


def encode_transaction(transaction: Transaction) -> Any:
    return commit_pb2.Transaction(
        serial=encode_serial(transaction.serial),
        three_phase=transaction.three_phase,
        vetoes=transaction.vetoes,
    )


def decode_transaction(message: Any) -> Transaction:
    serial = Serial(message.serial.client, message.serial.number)
    return Transaction(serial, message.three_phase, tuple(message.vetoes))


def encode_note(note: Note) -> Any:
    standing = note.standing
    return peers_pb2.Note(
        sender=note.sender,
        transaction=encode_transaction(note.transaction),
        state=standing.state.value,
        restarted=standing.restarted,
        term=peers_pb2.Term(slot=standing.term.slot, rank=standing.term.rank),
    )


def decode_note(message: Any) -> Note:
    term = Term(message.term.slot, message.term.rank)
    standing = Standing(State(message.state), message.restarted, term)
    return Note(message.sender, decode_transaction(message.transaction), standing)
