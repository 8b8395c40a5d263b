-- Installations differ in their columns, so those that may be missing are read from the JSON.
SELECT r - '{user_id, username, user_type, version}'::text[] || jsonb_build_object('actor',
  coalesce(r ->> 'username', coalesce(nullif(r ->> 'user_type', 'User') || ':', '') || (r ->> 'user_id')))
FROM to_jsonb(t.*) r
