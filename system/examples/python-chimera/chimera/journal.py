"""The file that outlasts a kill. It has one record on each line, in hexadecimal, and only grows."""

import asyncio
import os
import time
from concurrent.futures import ThreadPoolExecutor

from . import wire
from .model import Record

SLOW_DISK_SECONDS = 0.03


class Journal:
    def __init__(self, folder: str) -> None:
        os.makedirs(folder, exist_ok=True)
        self._file = open(os.path.join(folder, "journal"), "a+b")
        _sync_folder(folder)

    def recover(self) -> list[Record]:
        """Returns the records of earlier lives. Call it once, before the first append."""
        self._file.seek(0)
        content = self._file.read()
        # A kill may leave half a line. Nothing was sent that rests on it, so it can go.
        complete = content[: content.rfind(b"\n") + 1]
        records = [wire.decode_record(bytes.fromhex(line)) for line in complete.decode().splitlines()]
        self._file.truncate(len(complete))
        return records

    def append(self, record: Record) -> None:
        """Adds a record. Await sync() before you send anything that rests on it."""
        self._write(record)

    async def sync(self) -> None:
        """Returns when all records that were appended so far are on disk. Here, append has done that."""

    def _write(self, record: Record) -> None:
        line = wire.encode_record(record).hex() + "\n"
        try:
            self._file.write(line.encode())
            self._file.flush()
            os.fsync(self._file.fileno())
        except OSError as error:
            # Memory is now ahead of the disk, so one more message could break a promise.
            print(f"chimera: cannot write the journal: {error}", flush=True)
            os._exit(1)


class SlowJournal(Journal):
    """Writes in a thread, so the node handles other messages while it waits for the disk."""

    def __init__(self, folder: str) -> None:
        super().__init__(folder)
        self._writer = ThreadPoolExecutor(max_workers=1)  # One thread keeps the records in order.
        self._last_write: asyncio.Future[None] | None = None

    def append(self, record: Record) -> None:
        self._last_write = asyncio.get_running_loop().run_in_executor(self._writer, self._write_slowly, record)

    async def sync(self) -> None:
        if self._last_write is not None:
            # A caller that hangs up must not cancel the write.
            await asyncio.shield(self._last_write)

    def _write_slowly(self, record: Record) -> None:
        time.sleep(SLOW_DISK_SECONDS)
        self._write(record)


def _sync_folder(folder: str) -> None:
    """Puts the name of a new file on disk."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
