-- Whether the role has the right $1. Each of the others includes read.
SELECT EXISTS (SELECT FROM pg_catalog.pg_roles
               WHERE (rolname = 'audit_admin' OR rolname = 'audit_reader' AND $1::text = 'read') AND pg_catalog.pg_has_role(oid, 'USAGE'))
  OR EXISTS (SELECT FROM pg_catalog.pg_type
             WHERE typnamespace = 'audit'::regnamespace AND pg_catalog.has_type_privilege(oid, 'USAGE')
               AND typname ^@ ('spine_may_' || replace($1, 'read', '')))
