"""Help, completions, and arguments that make no sense."""

import pytest

COMMANDS = [
    "import",
    "serve",
    "status",
    "history",
    "log",
    "tail",
    "activity",
    "versions",
    "diff",
    "transactions",
    "mark",
    "revert",
    "restore",
    "erase",
    "keygen",
    "checkpoint",
    "verify",
    "prove",
    "archive",
    "export",
    "stream",
    "run",
    "report",
    "completions",
]


def test_help_names_every_command_and_the_exit_statuses(offline):
    text = offline.run("--help").out
    assert "0 fine, 1 a check found problems, 2 it could not run" in text
    for command in COMMANDS:
        assert f"\n  {command} " in text
        assert f"Usage: audit-spine {command}" in offline.run(command, "--help").out


def test_help_does_not_show_the_password_in_the_environment(offline):
    text = offline.run("--help", env={"DATABASE_URL": "postgresql://alice:hunter2@/app"}).out
    assert "DATABASE_URL" in text
    assert "hunter2" not in text


@pytest.mark.extension_only("it reads pg_extension")
def test_the_version_is_the_extensions(offline, sql):
    version = sql.value("SELECT extversion FROM pg_extension WHERE extname = 'audit_spine'")
    assert offline.run("--version").out == f"audit-spine {version}\n"


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish", "powershell", "elvish"])
def test_completions(offline, shell):
    script = offline.run("completions", shell).out
    assert [word for word in [*COMMANDS, "max-unsealed-age"] if word not in script] == []


@pytest.mark.parametrize(
    ("arguments", "mentions"),
    [
        ("", "Usage"),
        ("frobnicate", "frobnicate"),
        ("status --verbose", "--verbose"),
        ("status --color sometimes", "sometimes"),
        ("completions cmd", "cmd"),
        ("history posts", "<KEY>"),
        ("log --op upsert", "upsert"),
        ("log --tx first", "first"),
        ("log --limit=-1", "-1"),
        ("versions posts", "<KEY>"),
        ("diff posts", "--since"),
        ("transactions -n few", "few"),
        ("mark", "<NAME>"),
        ("restore last", "last"),
        ("erase --reason r", "--matching"),
        ("tail --interval often", "often"),
        ("tail --after 1 -n 1", "cannot be used with"),
        ("keygen name", "--output"),
        ("checkpoint", "--key"),
        ("verify --max-unsealed-age 15", "15m"),
        ("verify --max-unsealed-age 1month", "use days"),
        ("status --max-unsealed-age 15", "15m"),
        ("report", "--since"),
        ("report --since 1d --format pdf", "pdf"),
        ("verify --proof a --max-unsealed-age 1h", "cannot be used with"),
        ("verify --proof a --archive b", "cannot be used with"),
        ("verify --allow-pruned", "--archive"),
        ("archive", "<URL>"),
        ("export --format xlsx", "xlsx"),
        ("stream --name a", "--to"),
        ("stream --name a --to nowhere", "not a URL"),
        ("stream --name a --to file:///tmp", "nats://"),
        ("prove", "SEQ"),
        ("prove 1 --extends a", "cannot be used with"),
    ],
)
def test_bad_arguments(offline, arguments, mentions):
    assert mentions in offline.error(*arguments.split())
