"""Which edition the tests drive. docs/contributing.md says how to choose."""

import os

_CHOICES = ("extension", "sql", "sql-event-triggers")
EDITION = os.environ.get("EDITION") or "extension"
if EDITION not in _CHOICES:
    raise SystemExit(f"EDITION must be one of: {', '.join(_CHOICES)}")

IS_SQL = EDITION != "extension"
HAS_EVENT_TRIGGERS = EDITION != "sql"
