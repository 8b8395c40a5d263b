"""The errors that a soak brings upon itself. Any other is a finding."""

import re

import psycopg

GAVE_UP = "SK001"
CANCELLED = "57014"
DISK_FULL = "53100"

NAMES = {
    GAVE_UP: "statements that gave up",
    CANCELLED: "cancelled statements",
    DISK_FULL: "writes to a full disk",
    "23503": "conflicts",
    "23505": "conflicts",
    "40001": "conflicts",
    "40P01": "conflicts",
    "55P03": "conflicts",
}

# The command's errors have no SQLSTATE.
_INTERRUPTION = re.compile(
    r"canceling statement|terminating connection|deadlock detected|the database system is"
    r"|server closed the connection|connection to server .* failed|no connection to the server"
)


def is_interruption(message: str) -> bool:
    return bool(_INTERRUPTION.search(message))


def is_expected(error: psycopg.Error) -> bool:
    # Writers race for their own tables' keys, never for the log's.
    return error.sqlstate in NAMES and error.diag.schema_name != "audit"
