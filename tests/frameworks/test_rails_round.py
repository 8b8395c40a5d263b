"""A Rails developer's daily commands, with either format of the schema."""

import pytest

from frameworks.rails_app import new_shop

AUDITED = "SELECT table_name FROM audit.status WHERE audited AND problem IS NULL ORDER BY 1"
TABLES = [("public.coupons",), ("public.customers",), ("public.orders",)]
SET_UP = [
    "SELECT * FROM audit.status ORDER BY table_name",
    "SELECT * FROM audit.config ORDER BY name",
    "SELECT audit.config_sql()",
]
WRITES = """
    SELECT op, table_name, actor FROM audit.audit_log WHERE record_id IS NOT NULL ORDER BY seq
"""
SEEDS = [("INSERT", f"public.{table}", "system:seeds") for table in ["customers", "orders"]]
PASSED = "3 runs, 5 assertions, 0 failures, 0 errors, 0 skips"
MIGRATION = 'class {} < ActiveRecord::Migration[6.1]\n def up = execute("{}")\n end'
MORE_SET_UP = """
class AuditMore < ActiveRecord::Migration[6.1]
  def up
    create_table :visits
    create_table("Odd \\#{name}") { |t| t.string "it's", :api_token }
    execute <<~'SQL'
      SELECT audit.disable('visits');
      SELECT audit.enable('"Odd #{name}"', exclude => '{it''s}', reveal => '{api_token}');
      SELECT audit.enable('coupons', require_actor => true, full_rows => true);
      SELECT audit.configure('node', 'a "b" \\ #{c}');
    SQL
  end
end
"""
FORMATS = {"ruby": "schema.rb", "sql": "structure.sql"}


@pytest.fixture
def shop(server, tmp_path):
    with new_shop(server, tmp_path) as shop:
        yield shop


@pytest.fixture(params=FORMATS)
def schema(shop, request):
    """The schema's file, which migrating writes."""
    shop.env["SCHEMA_FORMAT"] = request.param
    return shop.folder / "db" / FORMATS[request.param]


def set_up(shop, suffix=""):
    return [shop.rows(query, suffix=suffix) for query in SET_UP]


def test_migrate_roll_back_seed_and_flush(shop):
    shop.rails("db:create", "db:migrate", "db:seed")
    migrated = set_up(shop)
    assert shop.rows(AUDITED) == TABLES
    assert shop.rows(WRITES) == SEEDS
    assert shop.rows("SELECT new_values ->> 'mobile' FROM audit.history('customers', 1)") == [
        ("[redacted]",)
    ]

    shop.rails("db:seed:replant")
    emptied = {("TRUNCATE", table, None) for _, table, _ in SEEDS}
    writes = shop.rows(WRITES)
    assert (set(writes[2:4]), writes[4:]) == (emptied, SEEDS)

    shop.rails("db:rollback", STEP="2")
    assert shop.rows(AUDITED) == []
    assert "SELECT audit.enable_schema" not in (shop.folder / "db/schema.rb").read_text()
    shop.rails("db:migrate:redo")
    shop.rails("db:migrate")
    assert set_up(shop) == migrated
    assert shop.rows(WRITES)[: len(writes)] == writes


def test_a_loaded_schema_is_audited_like_the_migrated_one(shop, schema):
    shop.write("db/migrate/20250101000004_audit_more.rb", MORE_SET_UP)
    shop.rails("db:create", "db:migrate", "db:test:prepare")
    migrated, dump = set_up(shop), schema.read_text()
    assert len(shop.rows(AUDITED)) == 4
    assert set_up(shop, "_test") == migrated

    shop.rails("db:reset", "db:schema:dump")
    assert set_up(shop) == migrated
    assert shop.rows(WRITES) == SEEDS
    assert without_keys(schema.read_text()) == without_keys(dump)


def without_keys(dump):
    """pg_dump draws the key of its `restrict` lines anew each time."""
    return [line for line in dump.splitlines() if "restrict " not in line]


def test_migrating_afresh_gives_the_same_schema_file(shop, schema):
    shop.rails("db:create", "db:migrate")
    dump = schema.read_text()
    schema.unlink()
    shop.rails("db:migrate:reset")
    assert without_keys(schema.read_text()) == without_keys(dump)


def test_schema_rb_loads_over_a_database_in_use(shop):
    shop.rails("db:create", "db:migrate", "db:seed")
    migrated = set_up(shop)
    shop.rails("db:schema:load", "db:seed")
    assert set_up(shop) == migrated
    assert shop.rows(WRITES)[-2:] == SEEDS


def test_schema_rb_loads_without_the_audited_tables_that_it_leaves_out(shop):
    shop.write("config/initializers/dump.rb", "ActiveRecord::SchemaDumper.ignore_tables = [/^cou/]")
    shop.write(
        "db/migrate/20250101000002_audit_shop.rb",
        MIGRATION.format("AuditShop", "SELECT audit.enable_schema('public')"),
    )
    shop.rails("db:create", "db:migrate", "db:test:prepare")
    assert ("public.schema_migrations",) in shop.rows(AUDITED)
    assert {*shop.rows(AUDITED)} - {*shop.rows(AUDITED, suffix="_test")} == {("public.coupons",)}


def test_parallel_tests_with_fixtures_pass_twice(shop, schema):
    """The first run makes each worker's database, and the second empties and refills it."""
    shop.rails("db:create", "db:migrate")
    for _ in range(2):
        assert PASSED in shop.rails("test", PARALLEL_WORKERS="2")
    workers = shop.rows("SELECT datname FROM pg_database WHERE datname ~ %s", f"^{shop.name}_test.")
    assert [set_up(shop, name.removeprefix(shop.name)) for (name,) in workers] == [set_up(shop)] * 2


def test_fixtures_and_flushing_are_logged_where_rails_may_disable_triggers(shop):
    """It may if there are no foreign keys, whose triggers only a superuser can disable."""
    untie = """
        SELECT audit.enable('orders', parent => '');
        ALTER TABLE orders DROP customer_id, ADD customer_id bigint
    """
    shop.write("db/migrate/20250101000004_untie.rb", MIGRATION.format("Untie", untie))
    shop.rails("db:create", "db:migrate")
    migrated = set_up(shop)
    ((before,),) = shop.rows("SELECT audit.clock()")
    shop.rails("db:fixtures:load", "db:truncate_all")
    assert set_up(shop) == migrated
    assert sorted(op for op, *_ in shop.rows(WRITES)) == ["INSERT"] * 2 + ["TRUNCATE"] * 2
    assert shop.rows("SELECT * FROM audit.as_of(NULL::orders, %s)", before) == []
