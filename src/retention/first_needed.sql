-- An archive needs each erase entry, as the evidence for what it blanks.
SELECT least((SELECT min(position) + 1 FROM audit.spine_consumers),
             (SELECT min(seq) FROM audit.audit_log WHERE action = 'erase' AND op = 'ADMIN'
                AND seq > (SELECT min(erased_through) FROM audit.spine_archives)))
