"""The tables of other audit tools, and triggers that fill them as those tools document."""

SUPA_AUDIT = """
    CREATE SCHEMA audit;
    CREATE TYPE audit.operation AS ENUM ('INSERT', 'UPDATE', 'DELETE', 'TRUNCATE');
    CREATE TABLE audit.record_version (
      id bigserial PRIMARY KEY, record_id uuid, old_record_id uuid, op audit.operation,
      ts timestamptz DEFAULT now(), table_oid oid, table_schema name, table_name name,
      record jsonb, old_record jsonb);
    CREATE FUNCTION audit.old_trigger() RETURNS trigger LANGUAGE plpgsql AS $$
    DECLARE
      rows jsonb[] := ARRAY[to_jsonb(NEW), to_jsonb(OLD)];
    BEGIN
      -- Its record ids are digests of table and key, of no use to anyone else.
      INSERT INTO audit.record_version VALUES (DEFAULT,
        md5(TG_RELID || (rows[1] ->> 'id'))::uuid, md5(TG_RELID || (rows[2] ->> 'id'))::uuid,
        TG_OP::audit.operation, DEFAULT, TG_RELID, TG_TABLE_SCHEMA, TG_TABLE_NAME,
        rows[1], rows[2]);
      RETURN NULL;
    END$$;
"""

AUDIT_TRIGGER = """
    CREATE SCHEMA audit;
    CREATE TABLE audit.logged_actions (
      event_id bigserial PRIMARY KEY, schema_name text, table_name text, relid oid,
      session_user_name text DEFAULT session_user, action_tstamp_tx timestamptz DEFAULT now(),
      action_tstamp_stm timestamptz DEFAULT statement_timestamp(),
      action_tstamp_clk timestamptz DEFAULT clock_timestamp(),
      transaction_id bigint DEFAULT txid_current(),
      application_name text DEFAULT current_setting('application_name'),
      client_addr inet DEFAULT '192.0.2.1', client_port int DEFAULT 50000,
      client_query text DEFAULT current_query(),
      action text, row_data hstore, changed_fields hstore, statement_only boolean);
    CREATE FUNCTION audit.old_trigger() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
      INSERT INTO audit.logged_actions
        (schema_name, table_name, relid, action, statement_only, row_data, changed_fields)
      SELECT TG_TABLE_SCHEMA, TG_TABLE_NAME, TG_RELID, left(TG_OP, 1), TG_LEVEL <> 'ROW',
        CASE WHEN TG_LEVEL = 'ROW' THEN hstore(CASE TG_OP WHEN 'INSERT' THEN NEW ELSE OLD END) END,
        CASE WHEN TG_LEVEL = 'ROW' AND TG_OP = 'UPDATE' THEN hstore(NEW) - hstore(OLD) END;
      RETURN NULL;
    END$$;
"""

PAPER_TRAIL = """
    CREATE TABLE versions (
      id bigserial PRIMARY KEY, item_type varchar, item_id bigint, event varchar,
      whodunnit varchar, created_at timestamp DEFAULT '2020-05-06 07:08:09',
      object {0}, object_changes {0})
"""

AUDITED = """
    CREATE TABLE audits (
      id bigserial PRIMARY KEY, auditable_type varchar, auditable_id int DEFAULT 1, action varchar,
      audited_changes {0}, user_id int, user_type varchar, username varchar, version int,
      comment varchar, remote_address varchar, request_uuid varchar, associated_id int,
      associated_type varchar, created_at timestamp DEFAULT '2020-05-06 07:08:09')
"""


def watch(sql, table):
    sql.run(f"""
        CREATE TRIGGER old_rows AFTER INSERT OR UPDATE OR DELETE ON {table}
          FOR EACH ROW EXECUTE FUNCTION audit.old_trigger();
        CREATE TRIGGER old_truncate AFTER TRUNCATE ON {table} EXECUTE FUNCTION audit.old_trigger();
    """)
