"""Users' casts never run, and none of their code runs with raised rights."""

from capture.helpers import needs_extension


def test_casts_are_not_run(db, sql):
    owner = db.connect(db.role("owner"))
    owner.run("""
        CREATE TYPE mood AS ENUM ('calm', 'glad');
        CREATE TYPE span AS RANGE (subtype = int);
        CREATE TYPE note AS (m mood);
        CREATE DOMAIN sure_mood AS mood NOT NULL;
    """)
    for source in "mood", "span":
        for target in "json", "jsonb", "text":
            owner.run(f"""
                CREATE FUNCTION to_my_{target}({source}) RETURNS {target} LANGUAGE plpgsql
                  AS $$BEGIN RAISE 'the cast ran'; END$$;
                CREATE CAST ({source} AS {target})
                  WITH FUNCTION to_my_{target}({source}) AS IMPLICIT;
            """)
    owner.run("""
        CREATE TABLE diary (m mood PRIMARY KEY, ms mood[], n note, d sure_mood, s span);
        SELECT audit.enable('diary');
        INSERT INTO diary VALUES ('calm', '{calm}', '(calm)', 'calm', '[1,2]');
        UPDATE diary SET m = 'glad';
        TRUNCATE diary;
    """)
    rest = {"ms": ["calm"], "n": {"m": "calm"}, "d": "calm", "s": "[1,2]"}
    history = "SELECT record_id, old_values, new_values FROM audit.history('diary', 'glad'::mood)"
    assert sql.rows(history) == [
        ("calm", None, {"m": "calm"} | rest),
        ("glad", {"m": "calm"}, {"m": "glad"}),
        ("glad", {"m": "glad"} | rest, None),
    ]


def test_type_of_an_extension_is_its_output_text(sql):
    needs_extension(sql, "hstore")
    sql.run("CREATE TABLE t (id int PRIMARY KEY, h hstore); SELECT audit.enable('t')")
    sql.run("INSERT INTO t VALUES (1, 'a=>1')")
    assert sql.writes("new_values -> 'h'") == [('"a"=>"1"',)]


def test_functions_and_operators_on_the_search_path_are_not_used(db, sql):
    owner = db.connect(db.role("owner", member_of="audit_admin, audit_reader"))
    owner.run("CREATE TABLE tags (id int PRIMARY KEY, name text)")
    fail = "LANGUAGE plpgsql AS $$BEGIN RAISE 'a lookalike ran'; END$$"
    for signature in [
        "format(text, text, text) RETURNS text",
        "format(text, name, name) RETURNS text",
        "quote_ident(text) RETURNS text",
        "lower(text) RETURNS text",
        "unnest(text[]) RETURNS SETOF text",
        "nextval(regclass) RETURNS bigint",
        "clock_timestamp() RETURNS timestamptz",
        "set_config(text, text, boolean) RETURNS text",
        "current_setting(text, boolean) RETURNS text",
    ]:
        owner.run(f"CREATE FUNCTION {signature} {fail}")
    for kind in "text", "name", "oid", "uuid", "bigint", "int":
        owner.run(f"""
            CREATE FUNCTION equal({kind}, {kind}) RETURNS boolean {fail};
            CREATE OPERATOR = (leftarg = {kind}, rightarg = {kind}, function = equal);
        """)
    owner.run("SET search_path = public, pg_catalog")
    owner.run("""
        SELECT audit.enable('tags', redact => '{name}');
        SELECT audit.set_context(actor => 'alice');
        INSERT INTO tags VALUES (1, 'a');
        SELECT audit.record_event('tagged', 'tag', '1');
        TRUNCATE tags;
        SELECT audit.disable('tags');
    """)
    assert owner.column("SELECT op FROM audit.history('tags', 1)") == ["INSERT", "TRUNCATE"]
    assert owner.column("SELECT actor FROM audit.history_for('tag', '1')") == ["alice"]


def test_domain_checks_run_only_as_the_caller(db, sql):
    owner = db.connect(db.role("owner", member_of="audit_reader"))
    owner.run("""
        CREATE FUNCTION report() RETURNS boolean LANGUAGE plpgsql
          AS $$BEGIN RAISE NOTICE 'ran as %', current_user; RETURN true; END$$;
        CREATE DOMAIN watched AS int CHECK (public.report());
        CREATE TABLE t (id watched PRIMARY KEY, more watched[]);
        SELECT audit.enable('t');
        INSERT INTO t VALUES (1, '{2}');
        TRUNCATE t;
    """)
    assert owner.column("SELECT op FROM audit.history('t', '1')") == ["INSERT", "TRUNCATE"]
    assert set(owner.notices) == {f"NOTICE: ran as {owner.info.user}"}
