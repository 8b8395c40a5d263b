SELECT audit.erase($2, $3, reason, children => true,
  columns => (SELECT array_agg(name) FROM jsonb_array_elements_text(nullif($4::jsonb, 'null')) name))
FROM audit.spine_erasure_requests WHERE id = $1
