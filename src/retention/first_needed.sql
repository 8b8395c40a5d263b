-- An archive needs each erase entry, as the evidence for what it blanks. Those from $1 on do not matter yet.
SELECT least((SELECT min(position) + 1 FROM audit.spine_consumers),
             (SELECT min(seq + 0) FROM audit.audit_log WHERE action = 'erase' AND op = 'ADMIN' AND seq < $1
                AND seq > (SELECT min(erased_through) FROM audit.spine_archives)))
