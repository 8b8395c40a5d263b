-- Version 3 leaves the changes that it has not converted in changes_text. A change to a many-to-many
-- field is none to the row, and so an event.
SELECT r - '{content_type_id, object_id, action, changes, changes_text}'::text[]
  || jsonb_build_object('table_name', concat(c.app_label, '.', c.model))
  || CASE
    WHEN t.action = 3 THEN '{"op": "event", "action": "access"}'
    WHEN changes @? '$.*.type ? (@ == "m2m")' THEN jsonb_build_object('op', 'event', 'action', 'm2m', 'new_values', changes)
    ELSE jsonb_build_object('op', (ARRAY['insert', 'update', 'delete'])[t.action + 1], 'changes', changes)
  END
FROM to_jsonb(t.*) r
CROSS JOIN LATERAL (SELECT coalesce(nullif(r ->> 'changes', ''), nullif(r ->> 'changes_text', ''))::jsonb AS changes) given
LEFT JOIN {schema}.django_content_type c ON c.id = t.content_type_id
