"""A feed reader, two sealers and an eraser at work beside eight writers."""

import random
from concurrent.futures import ThreadPoolExecutor

from proof.helpers import IMPATIENT, assert_intact, checkpoint, erase, seal, seqs, size_of, verify
from support.edition import IS_SQL

WRITERS = 8
TRANSACTIONS = 40


def write(sql, writer):
    """Gives the ids that it committed."""
    chance, committed = random.Random(writer), []
    ids = iter(range(1000 * (writer + 1), 1000 * (writer + 2)))
    for _ in range(TRANSACTIONS):
        written = []
        sql.run(f"BEGIN; SET LOCAL synchronous_commit = {chance.choice(['on', 'off'])}")
        for _ in range(chance.randint(1, 4)):
            id_, is_kept = next(ids), chance.random() < 0.8
            sql.run(f"""
                SAVEPOINT s;
                INSERT INTO posts VALUES ({id_}, 'x', 0);
                SELECT pg_sleep({chance.choice([0, 0, 0, 0.001, 0.01])});
                {"RELEASE s" if is_kept else "ROLLBACK TO s"}
            """)
            written += [id_] * is_kept
        ending = chance.choice(["COMMIT", "COMMIT", "COMMIT", "ROLLBACK"])
        if chance.random() < 0.2:
            sql.run(f"PREPARE TRANSACTION 'writer {writer}'")
            ending += f" PREPARED 'writer {writer}'"
        sql.run(ending)
        committed += written * ending.startswith("COMMIT")
    return committed


def beside_writers(db, *jobs):
    """Repeats each job until the writers have ended, and once more. Gives the committed ids."""

    def repeat(job, sql):
        while not all(writer.done() for writer in writers):
            job(sql)
        job(sql)

    with ThreadPoolExecutor(WRITERS + len(jobs)) as pool:
        writers = [pool.submit(write, db.connect(options=IMPATIENT), n) for n in range(WRITERS)]
        for job in [pool.submit(repeat, job, db.connect(options=IMPATIENT)) for job in jobs]:
            job.result()
    return sorted(id_ for writer in writers for id_ in writer.result())


def test_a_reader_gets_every_committed_entry_once_and_in_order(db, sql, posts):
    read = []

    def follow(reader):
        query = "SELECT seq, record_id::int FROM audit.feed(%s, 7)"
        while page := reader.rows(query, read[-1][0] if read else 0):
            read.extend(page)

    committed = beside_writers(db, follow)
    assert [seq for seq, _ in read] == seqs(sql)
    assert sorted(id_ for _, id_ in read[1:]) == committed


def test_sealing_and_erasing_meanwhile_cause_no_fork_and_no_alarm(db, sql, posts):
    checkpoints, sizes = [], []

    def sealer(admin):
        sizes.append(seal(admin))
        checkpoints.append(checkpoint(admin))

    def eraser(admin):
        latest = "SELECT record_id FROM audit.audit_log WHERE op = 'INSERT' ORDER BY seq DESC"
        for record_id in admin.column(f"{latest} LIMIT 1"):
            erase(admin, "posts", record_id, ["title"])

    def auditor(reader):
        assert verify(reader, checkpoints[-1] if checkpoints else None) == []

    beside_writers(db, sealer, sealer, eraser, auditor)
    sizes.append(seal(sql))
    assert size_of(checkpoint(sql)) == len(seqs(sql))
    # The command does not say how many of the new seals are its own.
    assert IS_SQL or sum(sizes) == len(seqs(sql))
    distinct = sorted(set(checkpoints), key=size_of)
    assert len(distinct) == len(set(map(size_of, distinct)))
    assert_intact(sql, *distinct[:: len(distinct) // 4 + 1])
