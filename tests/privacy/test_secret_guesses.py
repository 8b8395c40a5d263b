"""Columns that are hidden with no option set, and the ways to choose otherwise."""

import pytest
from psycopg.types.json import Jsonb

from coverage.checks import REDACTED, SECRET, leaks, problems, status
from support import refused
from support.edition import IS_SQL


@pytest.fixture
def owner(db):
    return db.connect(db.role("owner"))


@pytest.fixture
def admin(db):
    return db.connect(db.role("admin", "audit_admin"))


def last_row(sql):
    return sql.writes("new_values")[-1][0]


def test_secrets_are_guessed_by_name_and_type(sql, owner):
    secrets = ["password_hash", "apiKey", "OTP_SECRET", "reset-token", "ssn", "hashedPassword"]
    columns = ", ".join(f"\"{name}\" text DEFAULT '{SECRET}'" for name in secrets)
    owner.run(f"""
        CREATE TABLE users (id int PRIMARY KEY, {columns}, token_count int, key text,
                            password_changed_at date, has_password bool, secretary text);
        SELECT audit.enable('users');
        INSERT INTO users (id) VALUES (1);
    """)
    assert {name for name, value in last_row(sql).items() if value == REDACTED} == set(secrets)
    assert status(sql, "users", "auto_redacted") == (sorted(secrets),)
    (notice,) = owner.notices
    assert all(name in notice for name in secrets)
    assert leaks(sql) == []


@pytest.mark.parametrize(
    "change",
    [
        "ALTER TABLE users ADD api_key text",
        "ALTER TABLE users ADD api_key bool; ALTER TABLE users ALTER api_key TYPE text",
        "CREATE DOMAIN words AS text; ALTER TABLE users ADD api_key words",
    ],
)
def test_a_column_that_comes_later_is_guessed(sql, owner, change):
    owner.run(f"CREATE TABLE users (id int PRIMARY KEY); SELECT audit.enable('users'); {change}")
    owner.run(f"INSERT INTO users VALUES (1, '{SECRET}')")
    assert last_row(sql) == {"id": 1, "api_key": REDACTED}


def test_reveal_is_for_good_and_for_administrators(sql, owner, admin):
    admin.run("SELECT audit.enable_schema('public')")
    owner.run("CREATE TABLE games (id int PRIMARY KEY, token text)")
    with refused("42501"):
        owner.run("SELECT audit.enable('games', reveal => '{token}')")
    admin.run("SELECT audit.enable('games', reveal => '{token}')")
    admin.run("SELECT audit.disable('games'), audit.enable('games'), audit.enable_schema('public')")
    owner.run("""
        ALTER TABLE games ADD n int;
        ALTER TABLE games RENAME token TO player_token;
        ALTER TABLE games RENAME TO matches;
        INSERT INTO matches VALUES (1, 'top hat');
    """)
    assert last_row(sql)["player_token"] == "top hat"
    assert status(sql, "matches", "redact, auto_redacted") == ([], [])


FRAMEWORKS = {
    "authtoken_token": "key varchar(40) PRIMARY KEY",
    "django_session": "session_key varchar(40) PRIMARY KEY, session_data text",
    "auth_user": "password varchar(128)",
    "knox_authtoken": "digest varchar(128) PRIMARY KEY, token_key varchar(25)",
    "oauth2_provider_accesstoken": "token text, token_checksum varchar(64)",
    "oauth2_provider_grant": "code varchar(255)",
    "otp_totp_totpdevice": "key varchar(80)",
    "sessions": "session_id varchar UNIQUE, data text",
    "users": "encrypted_password varchar, password_digest varchar, reset_password_token varchar",
    "oauth_access_tokens": "token varchar, refresh_token varchar, previous_refresh_token varchar",
    "oauth_applications": "secret varchar",
    "session": "sid varchar PRIMARY KEY, sess text",
}


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
@pytest.mark.parametrize("table", FRAMEWORKS)
def test_the_tables_of_frameworks(sql, owner, admin, table):
    admin.run("SELECT audit.enable_schema('public')")
    values = f", '{SECRET}'" * len(FRAMEWORKS[table].split(","))
    owner.run(f"""
        CREATE TABLE {table} (user_id int, {FRAMEWORKS[table]});
        INSERT INTO {table} VALUES (7 {values});
        UPDATE {table} SET user_id = 8; DELETE FROM {table};
    """)
    assert [old and old["user_id"] for (old,) in sql.writes("old_values")] == [None, 7, 8]
    assert leaks(sql) == problems(sql) == []


@pytest.mark.parametrize("kind", ["json", "jsonb"])
@pytest.mark.parametrize(
    "stored, logged",
    [
        (
            {"bank": {"pin": SECRET, "n": 1}, "pin": 2},
            {"bank": {"pin": REDACTED, "n": 1}, "pin": 2},
        ),
        ({"bank": [{"PIN": [SECRET]}, 3]}, {"bank": [{"PIN": REDACTED}, 3]}),
        ({"bank": f'{{"pin": "{SECRET}"}}'}, {"bank": REDACTED}),
        ({"theme": "dark"}, {"theme": "dark"}),
    ],
)
def test_a_path_hides_one_member(sql, owner, kind, stored, logged):
    owner.run(f"CREATE TABLE users (id int PRIMARY KEY, prefs {kind})")
    owner.run("SELECT audit.enable('users', redact => '{prefs.bank.pin}')")
    owner.run("INSERT INTO users VALUES (1, %s)", Jsonb(stored))
    assert last_row(sql)["prefs"] == logged
    owner.run("UPDATE users SET prefs = '{}'; TRUNCATE users")
    assert leaks(sql) == []


@pytest.fixture
def prefs(owner):
    owner.run(f"""
        CREATE TABLE users (id int PRIMARY KEY, name text, prefs jsonb);
        SELECT audit.enable('users', redact => '{{prefs.pin}}');
        INSERT INTO users VALUES (1, 'ann', '{{"pin": "{SECRET}", "theme": "dark"}}');
    """)


def test_a_change_of_the_hidden_member_alone_is_logged(sql, owner, prefs):
    owner.run(f"""UPDATE users SET prefs = prefs || '{{"pin": "{SECRET}2"}}'""")
    assert sql.writes("op, new_values #>> '{prefs,pin}'")[1:] == [("UPDATE", REDACTED)]


def test_a_path_follows_its_column(sql, owner, prefs):
    owner.run("ALTER TABLE users RENAME prefs TO settings; UPDATE users SET id = 2")
    assert status(sql, "users", "redact") == (["settings.pin"],)
    owner.run("ALTER TABLE users ALTER settings TYPE text; DELETE FROM users")
    assert sql.writes("old_values ->> 'settings'")[-1] == (REDACTED,)
    assert leaks(sql) == []


def test_the_placeholder_is_never_written_back(sql, owner, prefs):
    owner.run("""UPDATE users SET prefs = prefs || '{"theme": "light"}'""")
    with refused("55000", "prefs"):
        sql.run("SELECT audit.revert_entry(%s)", *sql.writes("seq")[-1])
    assert sql.rows("SELECT * FROM audit.reconcile('users')") == []


def test_an_owner_may_add_a_path_but_not_narrow_to_one(sql, owner, prefs):
    owner.run("SELECT audit.enable('users', redact => '{prefs.theme}')")
    assert status(sql, "users", "redact") == (["prefs.pin", "prefs.theme"],)
    owner.run("SELECT audit.enable('users', redact => '{prefs}')")
    owner.run("SELECT audit.enable('users', redact => '{prefs.theme}')")
    assert status(sql, "users", "redact") == (["prefs"],)


@pytest.mark.parametrize("path", ["name.first", "pref.pin", "prefs.", "prefs..pin"])
def test_a_path_that_leads_nowhere_is_refused(owner, prefs, path):
    with refused("42703", path):
        owner.run("SELECT audit.enable('users', redact => ARRAY[%s])", path)


def test_include_logs_only_those_columns_and_the_key(sql, owner, admin):
    owner.run(f"""
        CREATE TABLE people (id int PRIMARY KEY, name text, notes text, password text);
        SELECT audit.enable('people', include => '{{name, password}}');
        ALTER TABLE people ADD later text;
        ALTER TABLE people RENAME name TO label;
        INSERT INTO people VALUES (1, 'ann', '{SECRET}', '{SECRET}', '{SECRET}');
        UPDATE people SET notes = 'x';
    """)
    assert sql.writes("new_values") == [({"id": 1, "label": "ann", "password": REDACTED},)]
    assert status(sql, "people", "include") == (["label", "password"],)
    for wider in ["{}", "{label, notes}", "{label}"]:
        with refused("42501"):
            owner.run("SELECT audit.enable('people', include => %s)", wider)
    admin.run("SELECT audit.enable('people', include => '{}')")
    owner.run("UPDATE people SET notes = 'y', password = 'z'")
    assert last_row(sql) == {"notes": "y", "password": REDACTED}


@pytest.mark.parametrize(
    "change",
    [
        "ALTER TABLE people DROP name; ALTER TABLE people RENAME notes TO name",
        "ALTER TABLE people RENAME name TO former; ALTER TABLE people RENAME notes TO name",
        "ALTER TABLE people DROP CONSTRAINT people_pkey, ADD PRIMARY KEY (notes)",
        "ALTER TABLE people DROP name",
    ],
)
def test_an_owner_cannot_bring_in_what_is_not_included(sql, owner, admin, change):
    owner.run("CREATE TABLE people (id int PRIMARY KEY, name text, notes text)")
    owner.run(f"INSERT INTO people VALUES (1, 'ann', '{SECRET}')")
    admin.run("SELECT audit.enable('people', include => '{name}')")
    owner.run(f"{change}; DELETE FROM people")
    dropped = [("UPDATE", {"name": "ann"})] * ("DROP name" in change and not IS_SQL)
    assert sql.writes("op, old_values")[:-1] == dropped
    assert sql.writes("op")[-1] == ("DELETE",)
    assert leaks(sql) == []
