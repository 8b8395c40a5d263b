"""A log whose older entries are in an archive alone, used by roles that are no superuser."""

from cli.archives import duck


def without_superuser(log, *archives):
    """From here on a reader runs the commands, and an administrator the archiving."""
    admin = log.db.role("keeper", "audit_admin")
    for archive in archives:
        log.env |= archive.env
        archive.env = archive.env | {"PGUSER": admin}
    log.env["PGUSER"] = log.db.role("auditor", "audit_reader, audit_tenant_reader")


def move_out(log, *archives):
    """Archives and prunes all that is written so far."""
    log.rotate()
    for archive in archives:
        archive.update(log)
    assert log.prune() > 0


def signed(log, file="checkpoint"):
    """As `Log.sign`, for a role that may not seal."""
    if not (log.folder / "key").exists():
        log.keygen()
    log.seal()
    return log.folder / log.write(file, log.run("checkpoint", "--key", "key").out)


def seqs(entries):
    return [entry["seq"] for entry in entries]


def up_to(last, entries):
    """Without the entries that pruning itself wrote."""
    return [entry for entry in entries if entry["seq"] <= last]


def chunk(part, column):
    query = "FROM parquet_metadata(?) WHERE path_in_schema = ?"
    (found,) = duck(query, str(part), column)
    return found


def overwrite(part, offset, contents):
    with part.open("r+b") as file:
        file.seek(offset)
        file.write(contents)


def spoil_column(part, column="new_values"):
    """The file keeps its length and its footer."""
    found = chunk(part, column)
    start = found["dictionary_page_offset"] or found["data_page_offset"]
    overwrite(part, start, b"\xff" * found["total_compressed_size"])


def empty_bloom_filter(part, column):
    """It then denies every key. Its bits, a power of two of bytes, follow a short header."""
    found = chunk(part, column)
    offset, length = found["bloom_filter_offset"], found["bloom_filter_length"]
    size = 1 << length.bit_length() - 1
    overwrite(part, offset + length - size, bytes(size))
