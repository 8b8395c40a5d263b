-- For an UPDATE, row_data is the old row. A statement's text can hold secrets.
to_jsonb(t.*) - '{schema_name, relid, row_data, changed_fields, client_query,
                  action_tstamp_tx, action_tstamp_stm, statement_only}'::text[]
|| jsonb_build_object('table_name', format('%I.%I', t.schema_name, t.table_name),
     'old_values', CASE WHEN t.action <> 'I' THEN to_jsonb(t.row_data) END,
     'new_values', CASE t.action WHEN 'I' THEN to_jsonb(t.row_data)
       WHEN 'U' THEN to_jsonb(t.row_data) || coalesce(to_jsonb(t.changed_fields), '{}') END)
-- It tells only that a statement ran.
|| CASE WHEN t.statement_only AND t.action <> 'T' THEN jsonb_build_object('action', 'event', 'event',
     'statement.' || CASE t.action WHEN 'I' THEN 'insert' WHEN 'U' THEN 'update' ELSE 'delete' END) ELSE '{}' END
