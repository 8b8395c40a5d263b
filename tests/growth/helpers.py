"""What several of the growth tests share."""

from capture.helpers import SEGMENT_WIDTH
from support.edition import IS_SQL
from support.hosted import seal_and_expire

WRITE = "UPDATE posts SET n = n + 1"
ROTATE = "SELECT audit.rotate()"
MAINTAIN = "SELECT audit.maintain()"


def configure(sql, **policies):
    for name, value in policies.items():
        sql.run("SELECT audit.configure(%s, %s)", name, value)


def close_segment(sql, *transactions):
    """Runs the transactions, rotates and seals."""
    for statements in (*transactions, ROTATE, "SELECT audit.seal()"):
        sql.run(statements)


def prune(sql, before="infinity"):
    return sql.value("SELECT audit.prune(%s::timestamptz)", before)


def segments(sql, columns):
    return sql.rows(f"SELECT {columns} FROM audit.segments ORDER BY number")


def numbers(sql):
    return [number for (number,) in segments(sql, "number")]


def written_to(sql):
    """Writes one entry, and gives the number of the segment that took it."""
    return sql.value("SELECT audit.record_event('ping')") // SEGMENT_WIDTH


def last_seq(sql):
    return sql.value("SELECT max(seq) FROM audit.audit_log")


def acts(sql, action):
    """The `new_values` of each such ADMIN entry."""
    return sql.column(
        "SELECT new_values FROM audit.audit_log WHERE op = 'ADMIN' AND action = %s ORDER BY seq",
        action,
    )


def mark_archived(sql, number, erased_through=0):
    """What the archiver notes once it has read a segment's files back."""
    sql.run("SELECT audit.spine_note_archive('file:///vault', %s, %s)", number, erased_through)


def age_the_log(sql):
    """Gives it a policy, a pruned segment, an archived one and a consumer."""
    configure(sql, retention="7 years")
    close_segment(sql, WRITE)
    prune(sql)
    close_segment(sql, WRITE)
    mark_archived(sql, 1)
    sql.run("SELECT audit.register_consumer('siem')")


def administrator(db):
    return db.connect(db.role("admin", "audit_admin"))


def told(sql, statement):
    """Runs it, and gives its notices with their details."""
    found = []

    def collect(notice):
        found.append(f"{notice.message_primary}: {notice.message_detail or ''}")

    sql.add_notice_handler(collect)
    try:
        sql.run(statement)
    finally:
        sql.remove_notice_handler(collect)
    return found


def maintain(sql):
    past_one_millisecond(sql)
    if IS_SQL:
        seal_and_expire(sql)
    return told(sql, MAINTAIN)


def hold(sql, name="case 17"):
    sql.run("SELECT audit.hold(%s, 'a lawsuit')", name)


def release(sql, name="case 17"):
    sql.run("SELECT audit.release_hold(%s, 'settled')", name)


def past_one_millisecond(sql):
    """Makes everything so far older than the shortest interval that a policy takes."""
    sql.run("SELECT pg_sleep(0.002)")
