-- The context in a statement's comments.

-- The values in the comments around the client's statement, by setting. The server gives all the
-- statements that were sent together, and does not tell which of them is running.
CREATE OR REPLACE FUNCTION audit.spine_read_comment(query text) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $fn$
DECLARE
  -- The server takes a pattern's longest match, so lookaheads leave each token only one.
  blank constant text := $re$[ \t-\r]$re$;
  remark constant text := $re$--[^\n\r]*(?=[\n\r])$re$;
  -- A literal goes on after a line break, with the escapes that it began with.
  gap constant text := format($re$(?:(?:[ \t\v\f]|%1$s)*[\n\r](?:%2$s|%1$s)*)?$re$, remark, blank);
  escaped constant text := format($re$'(?:[^'\\]|\\.|'%1$s')*'(?!%1$s')$re$, gap);
  letter constant text := $re$(?:[A-Za-z_]|[^\x01-\x7f])$re$;
  dollars constant text := format($re$\$(?:%1$s(?:%1$s|[0-9])*)?\$$re$, letter);
  -- Runs of words and literals go at once.
  next_token constant text := format(
    $re$^%5$s*(?:--[^\n\r]*|/\*|;|%1$s|(?:(?![eEbBxX]')%2$s(?:%2$s|[0-9$])*(?!%2$s|[0-9$])|[eE]%3$s|[bBxX]'[^']*'|%4$s|$re$
      || $re$"[^"]*"|\$(?=[0-9])|-(?!-)|/(?!\*)|(?!%2$s)[^'"$;/-])+|.)$re$, dollars, letter, escaped,
    CASE current_setting('standard_conforming_strings') WHEN 'on' THEN $re$'[^']*'$re$ ELSE escaped END, blank);
  blanks constant text := E' \t\n\013\f\r';
  token text;
  depth int;
  comment text;
  leading_ text[] := '{}';
  trailing_ text[] := '{}';
  shared text[] := '{}';
  has_word boolean := false;
  -- Each statement's comments.
  parts jsonb := '[]';
  rest text := query || E'\n';
  found jsonb[];
BEGIN
  -- Most have one statement and one comment, with nothing that could quote it.
  comment := coalesce(substring(query FROM $re$^[ \t-\r]*/\*((?:[^*/]|/(?!\*))*)\*/$re$),
    substring(query FROM $re$/\*((?:[^*/]|/(?!\*))*)\*/[ \t-\r;]*$$re$));
  IF replace(rtrim(query, ';' || blanks), '/*' || comment || '*/', '') !~ $re$/\*|--|;|\$(?!\d)|\\$re$ THEN
    RETURN audit.spine_comment_values(ARRAY[comment]);
  END IF;
  WHILE rest ~ $re$[^ \t-\r]$re$ LOOP
    token := substring(rest FROM next_token);
    rest := substr(rest, length(token) + 1);
    token := btrim(token, blanks);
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
      IF has_word THEN trailing_ := trailing_ || left(comment, -2); ELSE leading_ := leading_ || left(comment, -2); END IF;
    ELSIF token = ';' THEN
      IF has_word THEN parts := parts || jsonb_build_array(leading_ || trailing_); ELSE shared := shared || leading_; END IF;
      SELECT '{}', '{}', false INTO leading_, trailing_, has_word;
    ELSIF token <> '' AND NOT token ^@ '--' THEN
      IF token ~ ('^' || dollars || '$') THEN
        rest := substr(rest, strpos(rest, token) + length(token));
      END IF;
      SELECT '{}', true INTO trailing_, has_word;
    END IF;
  END LOOP;
  parts := CASE WHEN has_word OR parts = '[]' THEN parts || jsonb_build_array(leading_ || trailing_)
    ELSE jsonb_set(parts, '{-1}', (parts -> -1) || to_jsonb(leading_)) END;
  found := ARRAY(SELECT DISTINCT audit.spine_comment_values(shared) || audit.spine_comment_values(audit.spine_strings(part))
                 FROM jsonb_array_elements(parts) part);
  IF cardinality(found) > 1 THEN
    RAISE feature_not_supported USING
      MESSAGE = 'statements that are sent together have different contexts in their comments',
      DETAIL = 'Only the extension audit_spine can tell which of them is writing.',
      HINT = 'Send them one by one, or put one comment between two semicolons: A; B;/*...*/;';
  END IF;
  RETURN found[1];
END $fn$;

-- Other keys, and comments that are prose, are passed over.
CREATE OR REPLACE FUNCTION audit.spine_comment_values(comments text[]) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $fn$
DECLARE
  blanks constant text := E' \t\n\f\r';
  rest text;
  key text;
  quoted text;
  value text;
  written jsonb := '{}';
  found jsonb := '{}';
BEGIN
  FOREACH rest IN ARRAY comments LOOP
    WHILE strpos(rest, '=') > 0 LOOP
      key := btrim(split_part(split_part(rest, '=', 1), ',', -1), blanks);
      rest := ltrim(substr(rest, strpos(rest, '=') + 1), blanks);
      quoted := substring(rest FROM $re$^'(?:[^']|(?<=\\)')*(?<!\\)'$re$);
      rest := substr(rest, coalesce(length(quoted), 0) + 1);
      CONTINUE WHEN key !~ '^audit_(actor|tenant|request_id|ip|reason|metadata|after)$';
      value := replace(substr(left(quoted, -1), 2), $re$\'$re$, chr(39));
      IF strpos(value, '%') > 0 THEN
        BEGIN
          SELECT convert_from(string_agg(coalesce(decode(piece[1], 'hex'), convert_to(piece[2], 'UTF8')), '' ORDER BY place), 'UTF8')
          INTO value FROM regexp_matches(value, '%([0-9a-fA-F]{2})|([^%]+|%)', 'g') WITH ORDINALITY pieces (piece, place);
        EXCEPTION WHEN data_exception THEN
          value := NULL;
        END;
      END IF;
      IF value IS NULL OR quoted <> written ->> key OR left(ltrim(rest, blanks), 1) NOT IN ('', ',') THEN
        RAISE invalid_parameter_value USING
          MESSAGE = format('%s in the statement''s comment is not one quoted UTF-8 value', key),
          HINT = format('Write it once, percent-encoded: /*%s=''a%%20b''*/', key);
      END IF;
      written := written || jsonb_build_object(key, quoted);
      found := found || jsonb_build_object(substr(key, 7), value);
    END LOOP;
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
