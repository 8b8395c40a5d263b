"""An application that goes on writing to `accounts` while a tool migrates it."""

import itertools
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

from support.waiting import wait_until

SECRET = "SEKRET"
# Each writer counts up `visits` in one of these rows. The rows that they add come after them.
BUSY = (100_000, 100_001)


def org_of(account):
    return account % 2 + 1


def insert(account):
    return f"""
        INSERT INTO accounts (id, org_id, name, status, visits, price, diagnosis, password_hash)
        VALUES ({account}, {org_of(account)}, 'of org {org_of(account)}', 'active', 0,
                {account % 90 + 1}, '{SECRET} {account}', '{SECRET}')
    """


class Writers:
    """One for each tenant. They use only columns that no migration takes away."""

    def __init__(self, db, role):
        self._connections = [db.connect(role, options="-c audit.actor=writer") for _ in BUSY]
        self._done = [[] for _ in BUSY]
        self._stop = Event()
        self._futures = []

    def committed(self):
        """How often each (op, record_id) was written."""
        return Counter(itertools.chain(*self._done))

    @contextmanager
    def going(self):
        """No write may fail."""
        self._stop.clear()
        with ThreadPoolExecutor(len(BUSY)) as pool:
            each = zip(self._connections, BUSY, self._done, strict=True)
            self._futures = [pool.submit(self._write, *arguments) for arguments in each]
            try:
                yield
            finally:
                self._stop.set()
        for future in self._futures:
            future.result()

    def wait_for_more(self):
        for future, done in zip(self._futures, self._done, strict=True):
            goal = len(done) + 4
            wait_until(
                lambda future=future, done=done, goal=goal: future.done() or len(done) >= goal
            )
            if future.done():
                future.result()

    def _write(self, sql, busy, done):
        def write(op, account, statement):
            assert sql.execute(statement).rowcount == 1, statement
            done.append((op, str(account)))

        visit = f"visits = visits + 1, diagnosis = '{SECRET} ' || visits"
        while not self._stop.wait(0.03):
            account = busy + 2 * (len(done) + 1)
            write("INSERT", account, insert(account))
            write("UPDATE", busy, f"UPDATE accounts SET {visit} WHERE id = {busy}")
            if len(done) % 5 == 2:
                write("DELETE", account, f"DELETE FROM accounts WHERE id = {account}")
