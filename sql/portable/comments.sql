-- The context in a statement's comments.

-- The values in the comments around the client's statement, by setting. The server gives all the
-- statements that were sent together, and does not tell which of them is running.
CREATE OR REPLACE FUNCTION audit.spine_read_comment(query text) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $fn$
DECLARE
  escaped constant text := $re$'(?:[^'\\]|\\.|'')*'$re$;
  -- A literal goes on after a line break, with the escapes that it began with.
  continued constant text := escaped || $re$(?:(?:[ \t]|--[^\n\r]*)*[\n\r](?:\s|--[^\n\r]*[\n\r])*$re$ || escaped || ')*';
  letter constant text := $re$(?:\w|[^\x01-\x7f])$re$;
  dollars constant text := $re$\$(?!\d)$re$ || letter || $re$*\$$re$;
  -- Runs of words and literals go at once.
  next_token constant text := format(
    $re$^\s*(?:--[^\n\r]*|/\*|;|%1$s|(?:%2$s(?:%2$s|\$)*(?!%2$s|[$'])|[eE]%3$s|%4$s|$re$
      || $re$"[^"]*"|\$\d+|-(?!-)|/(?!\*)|(?!%2$s)[^'"$;/-])+|\S)$re$, dollars, letter, continued,
    CASE current_setting('standard_conforming_strings') WHEN 'on' THEN $re$'[^']*'$re$ ELSE escaped END);
  token text;
  depth int;
  comment text;
  leading_ text := '';
  trailing_ text := '';
  shared text := '';
  has_word boolean := false;
  parts text[] := '{}';
  rest text := query || E'\n';
  found jsonb[];
BEGIN
  -- Most have one statement and one comment, with nothing that could quote it.
  comment := coalesce(substring(query FROM $re$^\s*/\*((?:[^*/]|/(?!\*))*)\*/$re$),
    substring(query FROM $re$/\*((?:[^*/]|/(?!\*))*)\*/[\s;]*$$re$));
  IF replace(rtrim(query, E'; \n\t'), '/*' || comment || '*/', '') !~ $re$/\*|--|;|\$(?!\d)|\\$re$ THEN
    parts := ARRAY[comment];
    rest := '';
  END IF;
  WHILE rest ~ '[^[:space:]]' LOOP
    token := substring(rest FROM next_token);
    rest := substr(rest, length(token) + 1);
    token := btrim(token, E' \t\n\r');
    IF token = '/*' THEN
      depth := 1;
      comment := '';
      WHILE depth > 0 LOOP
        token := substring(rest FROM $re$^(?:[^*/]|\*(?!/)|/(?!\*))*(?:\*/|/\*)$re$);
        EXIT WHEN token IS NULL;
        depth := depth + CASE right(token, 2) WHEN '/*' THEN 1 ELSE -1 END;
        rest := substr(rest, length(token) + 1);
        comment := comment || token;
      END LOOP;
      IF has_word THEN trailing_ := trailing_ || ',' || left(comment, -2);
      ELSE leading_ := leading_ || ',' || left(comment, -2); END IF;
    ELSIF token = ';' THEN
      IF has_word THEN parts := parts || (leading_ || trailing_); ELSE shared := shared || leading_; END IF;
      SELECT '', '', false INTO leading_, trailing_, has_word;
    ELSIF token <> '' AND NOT token ^@ '--' THEN
      IF token ~ ('^' || dollars || '$') THEN
        rest := substr(rest, strpos(rest, token) + length(token));
      END IF;
      SELECT '', true INTO trailing_, has_word;
    END IF;
  END LOOP;
  IF has_word OR parts = '{}' THEN
    parts := parts || (leading_ || trailing_);
  ELSE
    parts[cardinality(parts)] := parts[cardinality(parts)] || leading_;
  END IF;
  found := ARRAY(SELECT DISTINCT audit.spine_comment_values(shared) || audit.spine_comment_values(part) FROM unnest(parts) part);
  IF cardinality(found) > 1 THEN
    RAISE feature_not_supported USING
      MESSAGE = 'statements that are sent together have different contexts in their comments',
      DETAIL = 'Only the extension audit_spine can tell which of them is writing.',
      HINT = 'Send them one by one, or put one comment between two semicolons: A; B;/*...*/;';
  END IF;
  RETURN found[1];
END $fn$;

CREATE OR REPLACE FUNCTION audit.spine_comment_values(comment text) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $fn$
DECLARE
  pair text[];
  value text;
  found jsonb := '{}';
BEGIN
  FOR pair IN SELECT regexp_matches(comment, $re$([^\s,=']+)\s*=\s*('(?:[^'\\]|\\.)*'(?![\w']))?$re$, 'g') LOOP
    CONTINUE WHEN pair[1] !~ '^audit_(actor|tenant|request_id|ip|reason|metadata|after)$';
    value := replace(substr(left(pair[2], -1), 2), $re$\'$re$, '''');
    IF strpos(value, '%') > 0 THEN
      BEGIN
        SELECT convert_from(string_agg(coalesce(decode(piece[1], 'hex'), convert_to(piece[2], 'UTF8')), '' ORDER BY place), 'UTF8')
        INTO value FROM regexp_matches(value, '%([0-9a-fA-F]{2})|([^%]+|%)', 'g') WITH ORDINALITY pieces (piece, place);
      EXCEPTION WHEN data_exception THEN
        value := NULL;
      END;
    END IF;
    IF value IS NULL OR value <> found ->> substr(pair[1], 7) THEN
      RAISE invalid_parameter_value USING
        MESSAGE = format('%s in the statement''s comment is not one quoted UTF-8 value', pair[1]),
        HINT = format('Write it once, percent-encoded: /*%s=''a%%20b''*/', pair[1]);
    END IF;
    found := found || jsonb_build_object(substr(pair[1], 7), value);
  END LOOP;
  RETURN found;
END $fn$;

-- A long statement is read once, and not for each of its rows.
CREATE OR REPLACE FUNCTION audit.spine_comment() RETURNS jsonb
LANGUAGE plpgsql AS $$
DECLARE
  stamp text := extract(epoch FROM statement_timestamp()) || ' ';
  known text := current_setting('audit.spine_comment', true);
  query text;
  found jsonb;
BEGIN
  IF known ^@ stamp THEN
    RETURN substr(known, length(stamp))::jsonb;
  END IF;
  query := current_query();
  found := CASE WHEN strpos(query, '/*') > 0 AND query ~ 'audit_(actor|tenant|request_id|ip|reason|metadata|after)'
    THEN audit.spine_read_comment(query) ELSE '{}' END;
  known := set_config('audit.spine_comment', stamp || found::text, true);
  RETURN found;
END $$;
