-- Whether row security shows this role the entries of tenant $1, and no others.
SELECT pg_catalog.row_security_active('audit.audit_log') AND audit.spine_visible_tenant() = $1
  AND NOT (SELECT bool_or(pg_catalog.pg_has_role(name, 'USAGE'))
           FROM unnest('{audit_reader, audit_admin, pg_read_all_data}'::name[]) name)
