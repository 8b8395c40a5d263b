"""Commit times in an archive."""

from datetime import datetime

from cli.archives import footer
from past.helpers import now
from past.test_commit_times import while_open


def test_a_late_commit_is_archived_and_outlasts_an_erasure(log, archive):
    log.add(2)
    moment = while_open(log.sql, "DELETE FROM posts")
    ended, tx = (
        now(log.sql),
        log.sql.value("SELECT tx FROM audit.audit_log WHERE op = 'DELETE' LIMIT 1"),
    )
    log.rotate()
    archive.update(log)
    log.sql.run("SELECT audit.erase('posts', '1', 'asked')")
    archive.update(log)

    (part,) = archive.parts()
    assert moment < datetime.fromisoformat(footer(part)["commits"][str(tx)]) < ended
