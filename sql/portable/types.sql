-- The SQL edition's own types and sequences.

-- Numbering an entry changes the session's lastval(), by which applications learn the ids of new rows. The first
-- takes its former value. The second, which no writer may read, stands for none.
CREATE SEQUENCE audit.spine_lastval MINVALUE -9223372036854775808 CYCLE;
CREATE SEQUENCE audit.spine_no_lastval MINVALUE -9223372036854775808 MAXVALUE -9200000000000000000 CACHE 10000 CYCLE;

-- As ledger's Options, which the extension reads.
CREATE TYPE audit.spine_options AS (
  exclude text[], redact text[], ignore text[], absent text[], vacated text[], guessed text[], paths jsonb,
  revealed text[], include text[], left_out text[], full_rows boolean, key text[], require_actor boolean,
  tenant_column text, tenant_by_keys text, context_columns text[], soft_delete text, parent text, retention text,
  ops text[], truncate_rows boolean, vacancies jsonb
);

-- All that is known of an audited table. Its capture function is made from this, and carries it.
CREATE TYPE audit.spine_setup AS (
  id uuid,
  -- on, off or off_with_schema
  mode text,
  -- As in an entry's structure, with the options.
  shape jsonb,
  -- How the catalog stood, by which DDL is noticed that no event trigger has seen.
  facts jsonb
);

CREATE TYPE audit.spine_column AS (
  number smallint, name text, type_name text,
  -- How it is encoded and compared. spine_columns has the kinds.
  kind text,
  -- Whether it has room for a secret: text, data, number or fact.
  holds text,
  is_virtual boolean, version text
);

-- What all entries of one statement have in common.
CREATE TYPE audit.spine_context AS (
  tx bigint, mark bigint, step bigint, id_prefix text, actor text, tenant text, request_id text, reason text, ip inet,
  metadata jsonb, db_user text, db_role text, application text, node text
);

CREATE TYPE audit.spine_encoded AS (value jsonb, exact text);

-- The entries after one seq and through another, in which a table kept its shape.
CREATE TYPE audit.spine_era AS (after bigint, through bigint, table_name text, columns jsonb, has_todays_key boolean);

-- A table that is asked about. skipped are the times when it had another key.
CREATE TYPE audit.spine_subject AS (target oid, setup audit.spine_setup, eras audit.spine_era[], names text[], skipped int8range[]);
