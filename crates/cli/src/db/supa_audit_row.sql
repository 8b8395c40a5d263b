-- Its record ids are hashes of the table's OID and key. Ours come from the values.
to_jsonb(t.*) - '{record_id, old_record_id, table_oid, table_schema}'::text[]
|| jsonb_build_object('table_name', format('%I.%I', t.table_schema, t.table_name))
