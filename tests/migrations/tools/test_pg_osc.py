"""An online rebuild beside writers, in the steps that pg-osc 0.9.10 takes.

The tool itself is published only as a gem, and the tests take nothing from RubyGems. So this file
stands in for it, with the same kinds of statement, names and transactions.
"""

import pytest

from migrations.tools.shop import TABLES
from migrations.tools.writers import SECRET

CHANGES, SHADOW, OLD = (
    "pgosc_at_accounts_1a2b3c",
    "pgosc_st_accounts_1a2b3c",
    "pgosc_op_table_accounts",
)
TRIGGER = "primary_to_audit_table_trigger"
DEFINITIONS = """
    SELECT pg_get_triggerdef(oid) FROM pg_trigger
    WHERE tgrelid = 'accounts'::regclass AND NOT tgisinternal
"""


def follow_changes(sql):
    sql.run(f"CREATE TABLE {CHANGES} (at_id serial PRIMARY KEY, operation text, LIKE accounts)")
    sql.run(f"""
        LOCK accounts;
        CREATE FUNCTION {TRIGGER}() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER AS $$ BEGIN
            INSERT INTO {CHANGES}
            SELECT nextval('{CHANGES}_at_id_seq'), TG_OP, (coalesce(NEW, OLD)).*;
            RETURN NULL;
        END $$;
        CREATE TRIGGER {TRIGGER} AFTER INSERT OR UPDATE OR DELETE ON accounts
            FOR EACH ROW EXECUTE FUNCTION {TRIGGER}();
    """)


def copy(sql, alteration, columns, where):
    """`columns` maps the shadow's to those that they are filled from."""
    sql.run(f"DO $$ BEGIN CREATE TABLE {SHADOW} (LIKE accounts INCLUDING ALL); END $$")
    sql.run(f"""
        BEGIN ISOLATION LEVEL SERIALIZABLE;
        CREATE SEQUENCE {SHADOW}_id_seq OWNED BY {SHADOW}.id;
        ALTER TABLE {SHADOW} ALTER id SET DEFAULT nextval('{SHADOW}_id_seq');
        ALTER TABLE {SHADOW} {alteration};
        DELETE FROM {CHANGES};
        INSERT INTO {SHADOW} ({", ".join(columns)})
            SELECT {", ".join(columns.values())} FROM ONLY accounts WHERE {where};
        COMMIT;
    """)


def replay(sql, columns):
    into, values = ", ".join(columns), ", ".join(columns.values())
    for number, operation, key in sql.rows(
        f"SELECT at_id, operation, id FROM {CHANGES} ORDER BY 1"
    ):
        row = f"SELECT {values} FROM {CHANGES} WHERE at_id = {number}"
        statements = {
            "INSERT": f"INSERT INTO {SHADOW} ({into}) {row}",
            "UPDATE": f"UPDATE {SHADOW} SET ({into}) = ({row}) WHERE id = {key}",
            "DELETE": f"DELETE FROM {SHADOW} WHERE id = {key}",
        }
        sql.run(f"{statements[operation]}; DELETE FROM {CHANGES} WHERE at_id = {number}")


def rebuild(shop, alteration, where="true", **filled_from):
    """A column that is filled from None is left out."""
    sql = shop.owner
    columns = {column: column for column in shop.rows("accounts")[0]} | filled_from
    columns = {column: source for column, source in columns.items() if source}
    triggers = sql.column(DEFINITIONS)
    with shop.busy():
        follow_changes(sql)
        shop.after_more_writes()
        copy(sql, alteration, columns, where)
        shop.after_more_writes()
        replay(sql, columns)
        shop.after_more_writes()
        with sql.transaction():
            sql.run("LOCK accounts")
            replay(sql, columns)
            sql.run(f"""
                ALTER TABLE accounts RENAME TO {OLD};
                ALTER TABLE {SHADOW} RENAME TO accounts;
                ALTER TABLE accounts ADD CONSTRAINT accounts_org_id_fkey
                    FOREIGN KEY (org_id) REFERENCES orgs NOT VALID;
                {";".join(triggers)};
                DROP TRIGGER IF EXISTS {TRIGGER} ON accounts;
            """)
        shop.after_more_writes()
        sql.run("ALTER TABLE accounts VALIDATE CONSTRAINT accounts_org_id_fkey")
        sql.run(f"DROP TABLE {CHANGES}; DROP TABLE {OLD}")


@pytest.fixture(autouse=True)
def tables(shop):
    shop.owner.run(TABLES.format(partitioning=""))
    shop.open()


@pytest.mark.parametrize("alteration", ["ALTER id TYPE bigint", "ADD vip boolean"])
def test_the_new_table_goes_on_with_the_history_of_the_old(shop, alteration):
    rebuild(shop, alteration)
    assert shop.logged_by("ALTER TABLE") == []
    shop.check()
    shop.check_revert()


def test_a_column_that_the_new_table_lacks_is_logged(shop):
    rebuild(shop, "DROP note", note=None)
    notes = shop.sql.column("""
        SELECT old_values ->> 'note' FROM audit.history('accounts', 1) WHERE action = 'ALTER TABLE'
    """)
    assert notes == ["note 1"]
    shop.check()


def test_a_renamed_column_keeps_its_past(shop):
    rebuild(shop, "RENAME note TO remark", note=None, remark="note")
    shop.renamed("note", "remark")
    shop.check()


def test_rows_that_a_copy_statement_leaves_out_are_logged(shop):
    rebuild(shop, "ALTER id TYPE bigint", where="id NOT BETWEEN 15 AND 20")
    assert shop.logged_by("ALTER TABLE") == [("DELETE", key) for key in range(15, 21)]
    shop.check()


def test_a_hidden_column_stays_hidden_under_a_new_name(shop):
    shop.sql.run("SELECT audit.enable('accounts', redact => '{note}')")
    shop.owner.run(f"UPDATE accounts SET note = '{SECRET}' WHERE id = 1")
    rebuild(shop, "RENAME note TO remark", note=None, remark="note")
    shop.owner.run(f"UPDATE accounts SET remark = 'another {SECRET}' WHERE id = 1")
    changes = shop.sql.column("SELECT new_values FROM audit.history('accounts', 1)")
    assert changes[-1] == {"remark": "[redacted]"}
    shop.check_secrets()
