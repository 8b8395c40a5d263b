-- Whether the role has the right $1. Each of the others includes read.
SELECT pg_catalog.pg_has_role('audit_admin', 'USAGE')
  OR $1::text = 'read' AND pg_catalog.pg_has_role('audit_reader', 'USAGE')
  OR EXISTS (SELECT FROM pg_catalog.pg_type
             WHERE typnamespace = 'audit'::regnamespace AND pg_catalog.has_type_privilege(oid, 'USAGE')
               AND typname ^@ ('spine_may_' || replace($1, 'read', '')))
