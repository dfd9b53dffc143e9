"""A capture's records in the order in which they began, for as many passes as needed and in bounded memory."""

import pickle
import sqlite3
from collections.abc import Iterable, Iterator

from gvsp_server.errors import UserError
from gvsp_server.testbench.captures.session import Record


class Timeline:
    def __init__(self) -> None:
        # Without a name, SQLite keeps a private file that appears only when its cache overflows.
        self._store = sqlite3.connect("")
        self._store.execute("CREATE TABLE records (number INTEGER, record BLOB)")
        self._store.execute("CREATE INDEX starts ON records (number)")

    def extend(self, records: Iterable[Record]) -> None:
        rows = ((record.number, pickle.dumps(record)) for record in records)
        try:
            self._store.executemany("INSERT INTO records VALUES (?, ?)", rows)
        except sqlite3.OperationalError as error:
            raise UserError(f"cannot keep a temporary file: {error}; set TMPDIR to a folder with room") from error

    def __iter__(self) -> Iterator[Record]:
        return (pickle.loads(row) for (row,) in self._store.execute("SELECT record FROM records ORDER BY number"))

    def close(self) -> None:
        self._store.close()
