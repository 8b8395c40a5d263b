"""Makes a release's folder with the build under test."""

import json
import re
import shutil
import tempfile
from pathlib import Path

from support import Database, Server

from . import story
from .frozen import ask, built_install_sql, built_version, command_on

ARCHIVE_LOCATION = "/srv/audit"
MOST_BYTES = 300_000
# What some servers or their psql refuse, and the name of the build that made the dump.
UNPORTABLE = re.compile(
    r"^(\\(un)?restrict |SET transaction_timeout |-- Dumped (from|by) ).*\n", re.M
)
# pg_dump leaves roles out, and the tenant binding names one.
BEFORE_DUMP = f"""\
DO $$BEGIN CREATE ROLE {story.READER} LOGIN; EXCEPTION WHEN duplicate_object THEN END$$;

"""
AFTER_DUMP = f"GRANT audit_tenant_reader TO {story.READER};\n"


class Refusal(Exception):
    pass


def freeze(program, releases):
    """Returns the new folder, which appears only once all of it has been made."""
    target = releases / built_version()
    if target.exists():
        raise Refusal(
            f"{target} exists, and a release is frozen only once.\n"
            "Raise the version; or, if this one was never released, delete the folder."
        )
    server = Server({"autovacuum": "off"})  # It could be in the way of prune.
    try:
        with tempfile.TemporaryDirectory() as scratch:
            draft = Path(scratch, "draft")
            draft.mkdir()
            Freezer(program, Database(server.start()), Path(scratch), draft).run()
            check(draft, [scratch, server.folder, server.bin, Path(__file__).parents[2]])
            shutil.copytree(draft, target)
    finally:
        server.destroy()
    return target


def check(draft, paths):
    files = {file: file.read_bytes() for file in draft.rglob("*") if file.is_file()}
    if sum(map(len, files.values())) > MOST_BYTES:
        raise Refusal(f"the files take more than {MOST_BYTES} bytes; shorten the story")
    for file, contents in files.items():
        for unwanted in [*(f"{path}/" for path in paths), "PRIVATE"]:
            if unwanted.encode() in contents:
                raise Refusal(f"{file.name} would hold {unwanted}")


class Freezer:
    """The private key stays in `scratch`."""

    def __init__(self, program, database, scratch, draft):
        self.database, self.sql, self.draft = database, database.connect(), draft
        self.command = command_on(program, database, scratch)

    def run(self):
        version = self.command.run("--version").out.split()[-1]
        if version != built_version():
            raise Refusal(f"the command is {version}, but the extension is {built_version()}")
        moment = self.live()
        self.sign()
        self.archive()  # So that its seals reach the checkpoint.
        self.sql.run(story.UNSEALED)

        answers = [ask(self.sql, query) for query in story.questions(moment)]
        self.save("answers.json", json.dumps(answers, indent=1, ensure_ascii=False) + "\n")
        self.save("install.sql", built_install_sql())
        dump = self.database.server.run("pg_dump", "--no-owner", self.database.name).stdout
        self.save("dump.sql", BEFORE_DUMP + UNPORTABLE.sub("", dump) + AFTER_DUMP)

    def save(self, name, text):
        (self.draft / name).write_text(text, "utf-8")

    def tell(self, steps):
        for step in steps:
            self.sql.run(step)
            self.sql.run("SELECT audit.seal()")

    def live(self):
        self.tell([*story.BEGINNING, "SELECT audit.rotate()"])
        self.sql.run("SELECT audit.advance_consumer('warehouse', max(seq)) FROM audit.audit_log")
        self.tell([*story.MIDDLE, "SELECT audit.rotate()"])
        moment = self.sql.value("SELECT clock_timestamp()::text")
        for segment, erased_through in self.archive():
            note = "SELECT audit.spine_note_archive(%s, %s, %s)"
            self.sql.run(note, ARCHIVE_LOCATION, segment, erased_through)
        # The consumer holds back all but the first segment.
        if not self.sql.value("SELECT audit.prune('infinity')"):
            raise Refusal("the story's first segment was not pruned")
        self.tell(story.END)
        return moment

    def archive(self):
        """From a copy, because the log would record the folder's path. Returns the copy's notes."""
        self.sql.close()
        copy = Database(self.database.server, f"TEMPLATE {self.database.name}", extension=False)
        self.sql = self.database.connect()
        self.command.run("archive", self.draft / "archive", "-d", copy.name)
        notes = copy.connect().rows(
            "SELECT unnest(segments), erased_through FROM audit.spine_archives"
        )
        copy.drop()
        return notes

    def sign(self):
        self.command.keygen()
        self.save("key.pub", self.command.read("key.pub"))
        self.save("checkpoint.txt", self.command.run("checkpoint", "--key", "key").out)
        seq = self.sql.value(
            "SELECT seq FROM audit.audit_log WHERE new_values ->> 'title' = %s", story.TITLE
        )
        proof = self.command.run("prove", seq, "--checkpoint", self.draft / "checkpoint.txt")
        self.save("proof.json", proof.out)
