"""Erasing under load: with the extension's functions, or the command for the SQL edition."""

from random import Random

from support import Connection

from . import errors
from .editions import Command
from .journal import Erasure, Fate, Journal, Marker, Write, context_of
from .statements import PEOPLE


class Eraser:
    """Each public method does one round."""

    def __init__(self, journal: Journal, command: Command | None) -> None:
        self.journal, self.command = journal, command

    def erase(self, sql: Connection, random: Random) -> None:
        """Only every fifth person, so that most of the table is checked in full."""
        record_id = str(random.randrange(5, PEOPLE, 5))
        found = """SELECT max(seq) FROM audit.audit_log
                   WHERE table_name = 'public.people' AND record_id = %s"""
        through = sql.value(found, record_id)
        if through is None:
            return
        erasure = Erasure(record_id, random.choice([None, ["body"], ["amount", "doc"]]), through)
        self.journal.erasures.append(erasure)
        if self._erase_record(sql, erasure):
            erasure.is_acknowledged = True
            self.journal.count("erasures")

    def erase_actor(self, sql: Connection, random: Random) -> None:
        actor, _, _ = context_of(random.randrange(100))
        has_acted = "SELECT EXISTS (SELECT FROM audit.audit_log WHERE actor = %s)"
        if actor and sql.value(has_acted, actor):
            self.journal.erased_actors.add(actor)
            if self._ask(sql, "erase_actor(%s, 'soak')", [actor], [f"--actor={actor}"]):
                self.journal.count("erased actors")

    def plant_marker(self, sql: Connection, random: Random) -> None:
        """A letter's whole life, with the marker in text, in JSON, and in a value out of line."""
        transaction, stamp = self.journal.begin(), next(self.journal.stamps)
        marker = Marker(f"marker-{stamp}-", str(stamp))
        transaction.writes.append(Write(stamp, "letters", 3))
        transaction.fate = Fate.UNKNOWN
        sql.run(f"""
            SELECT use_stamp({stamp});
            INSERT INTO letters (id, body)
            VALUES ({stamp}, noise({random.choice([9, 9000])}) || '{marker.text}');
            UPDATE letters SET doc = '{{"to": ["{marker.text}"]}}' WHERE id = {stamp};
            DELETE FROM letters WHERE id = {stamp}
        """)
        transaction.fate = Fate.COMMITTED
        self.journal.markers.append(marker)

    def erase_marker(self, sql: Connection, random: Random) -> None:
        """The oldest is likely to be in the archive, and the newest not yet. Some are spared."""
        left = [each for each in self.journal.markers[1::2] if not each.is_erased]
        if not left:
            return
        marker, tally = left[random.choice([0, -1])], self.journal.tally
        marker.is_asked_for = True
        by_text = tally["markers erased by text"] < tally["markers erased by record"]
        erasure = Erasure(
            marker.record_id, ["body", "doc"] if by_text else None, 0, table="letters"
        )
        self.journal.erasures.append(erasure)
        if by_text:
            text = marker.text.upper()
            is_done = self._ask(sql, "erase_matching(%s, 'soak')", [text], [f"--matching={text}"])
        else:
            is_done = self._erase_record(sql, erasure)
        if is_done:
            marker.is_erased = True
            self.journal.count(f"markers erased by {'text' if by_text else 'record'}")

    def _erase_record(self, sql: Connection, erasure: Erasure) -> bool:
        record = [erasure.table, erasure.record_id]
        flags = [f"--column={column}" for column in erasure.columns or []]
        return self._ask(
            sql, "erase(%s, %s, 'soak', %s)", [*record, erasure.columns], record + flags
        )

    def _ask(self, sql: Connection, call: str, params: list[object], args: list[str]) -> bool:
        """Whether it was acknowledged."""
        if self.command is None:
            sql.run(f"SELECT audit.{call}", *params)
            return True
        done = self.command.run("erase", "--yes", "--reason=soak", *args)
        if done.returncode == 2 and errors.is_interruption(done.stdout):
            self.journal.count("interrupted erase commands")
        elif done.returncode:
            self.journal.problems.append(f"erase {args} gave {done.returncode}: {done.stdout}")
        return not done.returncode
