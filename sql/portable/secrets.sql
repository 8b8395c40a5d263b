-- Hides the secrets that nobody has named, and the copies of hidden columns. The rules are those of
-- ledger's secrets module, whose lists the installer saves as audit.spine_vocabulary().

CREATE OR REPLACE FUNCTION audit.spine_words(name text) RETURNS text[]
LANGUAGE sql IMMUTABLE
RETURN array_remove(regexp_split_to_array(lower(regexp_replace(regexp_replace(name,
  '([[:lower:]][0-9]*)([[:upper:]])', E'\\1_\\2', 'g'), '([[:upper:]][0-9]*)([[:upper:]][[:lower:]])', E'\\1_\\2', 'g')),
    '[^[:alnum:]]+'), '');

-- Without a number or a plural's ending.
CREATE OR REPLACE FUNCTION audit.spine_stem(word text) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN regexp_replace(rtrim(word, '0123456789'), '(?<!s)s$', '');

CREATE OR REPLACE FUNCTION audit.spine_is_in(list text, word text) RETURNS boolean
LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
  RETURN coalesce(audit.spine_vocabulary() -> list ?| ARRAY[word, audit.spine_stem(word)], false);
END $$;

CREATE OR REPLACE FUNCTION audit.spine_mentions(words text[], list text) RETURNS boolean
LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
  RETURN EXISTS (
    SELECT FROM unnest(words, words[2:]) pairs (word, next)
    WHERE audit.spine_is_in(list, word) OR audit.spine_is_in(list, word || next) OR EXISTS (
      SELECT FROM jsonb_array_elements_text(audit.spine_vocabulary() -> 'stems') stem
      WHERE strpos(word, stem) > 0 AND audit.spine_is_in(list, stem) AND (audit.spine_stem(word) LIKE '%' || stem
        OR word ^@ stem AND audit.spine_is_in('contents', substr(word, length(stem) + 1)))));
END $$;

CREATE OR REPLACE FUNCTION audit.spine_looks_secret(table_name text, column_name text, holds text) RETURNS boolean
LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
  words text[] := audit.spine_words(column_name);
  count int := cardinality(words);
BEGIN
  RETURN CASE
    WHEN holds = 'fact' OR count = 0 THEN false
    WHEN holds = 'number' THEN EXISTS (
      SELECT FROM unnest(ARRAY[count, CASE WHEN audit.spine_stem(words[count]) IN ('code', 'no', 'number') THEN count - 1 END]) last
      WHERE audit.spine_is_in('codes', words[last]) OR audit.spine_is_in('codes', words[last - 1] || words[last]))
    ELSE (audit.spine_mentions(words, 'codes') OR audit.spine_mentions(words, 'secrets') OR words[count] = 'pass')
        AND NOT audit.spine_is_in('facts', words[count])
      OR (audit.spine_is_in('contents', array_to_string(words, '')) OR words = '{id}' AND holds = 'text')
        AND audit.spine_mentions(audit.spine_words(table_name), 'stores') END;
END $$;

-- Whether a name has all of the original's words. Unless any other word will do, one must say that it is a copy.
CREATE OR REPLACE FUNCTION audit.spine_is_built_on(name text, original text, with_any boolean) RETURNS boolean
LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
  words text[] := audit.spine_words(original);
  parts text[] := regexp_match(' ' || array_to_string(audit.spine_words(name), ' ') || ' ',
    '^(.*?) ' || array_to_string(words, '[0-9]* ') || '[0-9]* (.*)$');
BEGIN
  RETURN words <> '{}' AND parts IS NOT NULL AND NOT audit.spine_is_in('facts', substring(parts[2] FROM '([^ ]+) $'))
    AND (with_any OR EXISTS (SELECT FROM string_to_table(parts[1] || ' ' || parts[2], ' ') word
      WHERE audit.spine_is_in('copies', word)));
END $$;

CREATE OR REPLACE FUNCTION audit.spine_secrets(o audit.spine_options) RETURNS text[]
LANGUAGE sql IMMUTABLE AS $$ SELECT o.redact || audit.spine_set(o.exclude, o.left_out) $$;

CREATE OR REPLACE FUNCTION audit.spine_hide(o audit.spine_options, exclude text[], redact text[]) RETURNS audit.spine_options
LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
  o.left_out := audit.spine_set(o.left_out, exclude);
  o.guessed := audit.spine_set(o.guessed, redact);
  o.paths := o.paths - redact;
  o.revealed := audit.spine_set(o.revealed, exclude || redact);
  o.exclude := audit.spine_set(o.exclude || exclude);
  o.redact := audit.spine_set(o.redact || redact);
  RETURN o;
END $$;

-- A column that is hidden whole stays so.
CREATE OR REPLACE FUNCTION audit.spine_hide_path(o audit.spine_options, name text, path text[]) RETURNS audit.spine_options
LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
  paths jsonb := CASE WHEN name = ANY (o.redact) THEN o.paths -> name ELSE '[]' END;
BEGIN
  IF path = '{}' OR paths IS NOT NULL THEN
    o := audit.spine_hide(o, '{}', ARRAY[name]);
  END IF;
  IF path <> '{}' AND paths IS NOT NULL THEN
    o.paths := o.paths || jsonb_build_object(name, (SELECT jsonb_agg(to_jsonb(own) ORDER BY own COLLATE "C") FROM (
      SELECT audit.spine_strings(jsonb_array_elements(paths)) UNION SELECT path) all_ (own)));
  END IF;
  RETURN o;
END $$;

-- added are columns that have just come.
CREATE OR REPLACE FUNCTION audit.spine_screen(target oid, o audit.spine_options, added text[] DEFAULT '{}')
RETURNS audit.spine_options
LANGUAGE plpgsql STABLE AS $$
DECLARE
  columns audit.spine_column[] := audit.spine_columns(target);
  names text[] := audit.spine_column_names(target);
  bare text := (SELECT relname FROM pg_class WHERE oid = target);
  secrets text[];
  found text[];
BEGIN
  IF o.include <> '{}' THEN
    found := audit.spine_set(names, audit.spine_set(o.include || o.exclude || o.context_columns
      || audit.spine_key_of(target, o.key) || ARRAY[o.tenant_column, o.soft_delete, o.parent]));
    o.left_out := audit.spine_set(o.left_out || found);
    o.exclude := audit.spine_set(o.exclude || found);
  END IF;
  -- Each may have copies of its own.
  LOOP
    secrets := audit.spine_secrets(o);
    found := ARRAY(
      SELECT name FROM unnest(columns) c WHERE name <> ALL (secrets || o.revealed) AND NOT is_virtual AND (
        audit.spine_looks_secret(bare, name, holds)
        OR EXISTS (SELECT FROM unnest(secrets) secret
                   WHERE audit.spine_is_built_on(name, secret, name = ANY (added) AND type_name <> 'boolean'))
        OR EXISTS (SELECT FROM pg_attrdef d JOIN pg_attribute input ON attrelid = adrelid AND attname = ANY (secrets)
                   WHERE (adrelid, adnum) = (target, number) AND adbin::text ~ format(':varattno (0|%s) ', attnum))
        OR EXISTS (
          SELECT FROM audit.spine_references(target) r, unnest(r.columns, parent_columns) pairs (own, other)
          WHERE pairs.own = c.name AND CASE WHEN parent = target THEN other = ANY (secrets) ELSE EXISTS (
            SELECT FROM audit.spine_options_of((audit.spine_setup_of(r.parent)).shape) theirs,
              unnest(audit.spine_columns(r.parent)) p, pg_class
            WHERE pg_class.oid = r.parent AND p.name = other AND (other = ANY (audit.spine_secrets(theirs))
              OR other <> ALL (theirs.revealed) AND audit.spine_looks_secret(relname, other, p.holds))) END)));
    EXIT WHEN found = '{}';
    o := audit.spine_hide(o, '{}', found);
    o.guessed := audit.spine_set(o.guessed || found);
  END LOOP;
  o.absent := audit.spine_set(o.exclude || o.redact, names);
  o.vacated := ARRAY(SELECT name FROM unnest(o.vacated) name WHERE name = ANY (o.absent));
  RETURN o;
END $$;

-- A table that shares three quarters of its columns with another is taken for its copy.
CREATE OR REPLACE FUNCTION audit.spine_hide_as_originals(target oid, o audit.spine_options) RETURNS audit.spine_options
LANGUAGE plpgsql STABLE AS $$
DECLARE
  names text[] := audit.spine_column_names(target);
  other audit.spine_options;
  name text;
  path jsonb;
BEGIN
  FOR other IN
    SELECT theirs.* FROM pg_proc p, audit.spine_setup_in(p.oid) setup, audit.spine_options_of(setup.shape) theirs
    WHERE proname ^@ 'spine_capture_' AND EXISTS (SELECT FROM unnest(names) own WHERE strpos(prosrc, to_jsonb(own)::text) > 0)
      AND prosrc ~ '^[^\n]*"(redact|exclude)"'
      AND 4 * (SELECT count(*) FROM jsonb_array_elements(setup.shape -> 'columns') c WHERE c ->> 0 = ANY (names))
        >= 3 * greatest(cardinality(names), jsonb_array_length(setup.shape -> 'columns'))
  LOOP
    o := audit.spine_hide(o, audit.spine_set(other.exclude, other.left_out || audit.spine_set(other.exclude, names)), '{}');
    FOREACH name IN ARRAY audit.spine_set(other.redact, audit.spine_set(other.redact, names)) LOOP
      FOR path IN SELECT jsonb_array_elements(coalesce(other.paths -> name, '[[]]')) LOOP
        o := audit.spine_hide_path(o, name, audit.spine_strings(path));
      END LOOP;
      o.guessed := audit.spine_set(o.guessed || CASE WHEN name = ANY (other.guessed) THEN name END);
    END LOOP;
  END LOOP;
  RETURN o;
END $$;

-- Whether a table that came unseen may be from CREATE TABLE AS, which makes rows but no NOT NULL.
CREATE OR REPLACE FUNCTION audit.spine_looks_selected(target oid) RETURNS boolean
LANGUAGE plpgsql STABLE AS $$
DECLARE
  birth record;
  answer boolean := audit.spine_has_rows(target);
BEGIN
  SELECT xmin AS xid, cmin::text AS command INTO birth FROM pg_attribute WHERE (attrelid, attnum) = (target, -1);
  IF EXISTS (SELECT FROM pg_attribute
             WHERE attrelid = target AND attnum > 0 AND attnotnull AND xmin = birth.xid AND cmin::text = birth.command) THEN
    RETURN false;
  ELSIF answer THEN
    EXECUTE format('SELECT EXISTS (SELECT FROM ONLY %s WHERE xmin = $1)', target::regclass) INTO answer USING birth.xid;
  END IF;
  RETURN answer IS NOT FALSE;
END $$;

-- The server does not tell what a new table was made from, but this transaction's locks show what it has read.
-- Of a table made by a query, a column is hidden unless it has a logged one's name, or no secret would fit into it.
CREATE OR REPLACE FUNCTION audit.spine_hide_as_sources(target oid, o audit.spine_options, tag text) RETURNS audit.spine_options
LANGUAGE plpgsql STABLE AS $$
DECLARE
  locked oid[];
  is_selected boolean := tag IN ('CREATE TABLE AS', 'SELECT INTO');
  found text[];
BEGIN
  IF is_selected OR tag = 'CREATE TABLE' THEN
    locked := ARRAY(SELECT relation FROM pg_locks WHERE pid = pg_backend_pid() AND locktype = 'relation');
  ELSIF audit.spine_looks_selected(target) THEN
    -- Whoever enables a table by name can name its secrets.
    is_selected := tag IS DISTINCT FROM 'enable';
  ELSE
    RETURN o;
  END IF;
  found := ARRAY(
    WITH sources AS MATERIALIZED (
      SELECT c.*, c.name = ANY (secrets) AS is_secret
      FROM (SELECT min(tgrelid) AS source, tgfoid FROM pg_trigger
            WHERE tgname IN ('audit_spine_row', 'audit_spine_off') AND (locked IS NULL OR tgrelid = ANY (locked)) GROUP BY 2) audited,
        audit.spine_secrets(audit.spine_options_of((audit.spine_setup_in(tgfoid)).shape)) secrets, unnest(audit.spine_columns(source)) c
      -- LIKE copies every column.
      WHERE is_selected OR secrets <> '{}' AND (tag <> 'CREATE TABLE' OR audit.spine_column_names(source) <@ audit.spine_column_names(target)))
    SELECT name FROM unnest(audit.spine_columns(target)) own
    WHERE name <> ALL (o.exclude || o.redact) AND coalesce(
      (SELECT bool_or(is_secret) FROM sources WHERE name = own.name),
      is_selected AND EXISTS (SELECT FROM sources WHERE is_secret AND (own.holds IN ('text', 'data') OR type_name = own.type_name))));
  o := audit.spine_hide(o, '{}', found);
  o.guessed := audit.spine_set(o.guessed || found);
  RETURN o;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_mention_guesses(table_name text, old audit.spine_options, new audit.spine_options)
RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  names text[] := audit.spine_set(new.guessed, coalesce(old.exclude || old.redact, '{}'));
BEGIN
  IF names <> '{}' THEN
    RAISE NOTICE 'columns of % look like secrets and are redacted: %', table_name,
      (SELECT string_agg(quote_ident(name), ', ') FROM unnest(names) name)
      USING HINT = format('To log them: SELECT audit.enable(%L, reveal => ARRAY[%s]).', table_name,
        (SELECT string_agg(quote_literal(name), ', ') FROM unnest(names) name));
  END IF;
END $$;
