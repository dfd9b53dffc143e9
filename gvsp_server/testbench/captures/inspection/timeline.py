"""A capture's records in the order in which they began, for as many passes as needed and in bounded memory."""

import heapq
import pickle
import sqlite3
from collections.abc import Iterable, Iterator
from operator import attrgetter

from gvsp_server.errors import UserError
from gvsp_server.testbench.captures.session import Record

BATCH_RECORDS = 128
"""So many are pickled together, which is several times quicker than one by one."""
_NUMBER = attrgetter("number")


class Timeline:
    """Most records come nearly in order, and go into batches. One that comes after its batch has gone is kept alone."""

    def __init__(self) -> None:
        # Without a name, SQLite keeps a private file that appears only when its cache overflows.
        self._store = sqlite3.connect("")
        self._store.execute("CREATE TABLE batches (is_late INTEGER, number INTEGER, records BLOB)")
        self._store.execute("CREATE INDEX starts ON batches (is_late, number)")
        self._waiting: list[Record] = []
        self._stored_number = 0

    def extend(self, records: Iterable[Record]) -> None:
        waiting = self._waiting
        for record in records:
            if record.number < self._stored_number:
                self._keep([record], is_late=True)
                continue
            waiting.append(record)
            if len(waiting) >= 2 * BATCH_RECORDS:
                waiting.sort(key=_NUMBER)
                self._keep(waiting[:BATCH_RECORDS], is_late=False)
                self._stored_number = waiting[BATCH_RECORDS - 1].number
                del waiting[:BATCH_RECORDS]
        waiting.sort(key=_NUMBER)

    def __iter__(self) -> Iterator[Record]:
        return heapq.merge(self._kept(is_late=False), self._kept(is_late=True), self._waiting, key=_NUMBER)

    def close(self) -> None:
        self._store.close()

    def _keep(self, batch: list[Record], *, is_late: bool) -> None:
        try:
            self._store.execute("INSERT INTO batches VALUES (?, ?, ?)", (is_late, batch[0].number, pickle.dumps(batch)))
        except sqlite3.OperationalError as error:
            raise UserError(f"cannot keep a temporary file: {error}; set TMPDIR to a folder with room") from error

    def _kept(self, *, is_late: bool) -> Iterator[Record]:
        for (batch,) in self._store.execute("SELECT records FROM batches WHERE is_late = ? ORDER BY number", [is_late]):
            yield from pickle.loads(batch)
