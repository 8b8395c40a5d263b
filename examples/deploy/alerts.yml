# Prometheus rules for the /metrics of `audit-spine run` on its default schedule.
#
#   rule_files: [alerts.yml]
#   scrape_configs:
#     - job_name: audit-spine
#       static_configs: [{ targets: ["127.0.0.1:9464"] }]
#
# Prometheus keeps the label `job` for itself, and stores the metrics' own as `exported_job`.
groups:
  - name: audit-spine
    rules:
      - alert: AuditSpineDown
        expr: up{job="audit-spine"} == 0 or absent(up{job="audit-spine"})
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: audit-spine run does not answer
          description: Writes are still logged, but it does not seal, sign or archive them.

      - alert: AuditSpineDatabaseUnreachable
        expr: audit_spine_up == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: audit-spine run cannot read the database
          description: Its output has the cause. The alerts on the log's state are silent meanwhile.

      - alert: AuditSpineVerificationFailed
        expr: audit_spine_job_ok{exported_job=~"verify|checkpoint"} == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: The {{ $labels.exported_job }} job failed or found a problem
          description: The log or its archive may have been altered. Run `audit-spine verify`.

      - alert: AuditSpineJobFailing
        expr: audit_spine_job_ok{exported_job!~"verify|checkpoint"} == 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: The {{ $labels.exported_job }} job keeps failing
          description: The output of audit-spine run has the cause.

      # A job that hangs has not failed. A copy that waits for its turn has had no success.
      - alert: AuditSpineJobOverdue
        expr: |
          time() - (audit_spine_job_last_success_timestamp_seconds{exported_job="checkpoint"} > 0) > 3600
          or time() - (audit_spine_job_last_success_timestamp_seconds{exported_job="archive"} > 0) > 6 * 3600
          or time() - (audit_spine_job_last_success_timestamp_seconds{exported_job="verify"} > 0) > 2 * 86400
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The {{ $labels.exported_job }} job is overdue
          description: Its last success was {{ $value | humanizeDuration }} ago.

      - alert: AuditSpineTableProblem
        expr: audit_spine_table_problems > 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: A table's writes may not be logged
          description: "`audit-spine status` names the table and the problem."

      - alert: AuditSpineSealingBehind
        expr: audit_spine_sealing_lag_seconds > 3600
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: An entry has stayed unsealed for over an hour
          description: No checkpoint covers it. `audit-spine status` names what holds sealing back.

      - alert: AuditSpineBlocked
        expr: audit_spine_oldest_blocker_seconds > 3600
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Something has held back the feed, sealing or retention for over an hour
          description: "`audit-spine status` names it."

      - alert: AuditSpineConsumerBehind
        expr: audit_spine_consumer_lag_seconds > 3600
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Consumer {{ $labels.consumer }} is over an hour behind
          description: What it has not read is not pruned. If it is abandoned, call audit.drop_consumer.

      # A hold keeps erasures pending on purpose.
      - alert: AuditSpineErasurePending
        expr: audit_spine_archive_pending_erasures > 0 unless ignoring (location) audit_spine_holds > 0
        for: 1d
        labels: { severity: warning }
        annotations:
          summary: An erasure has not reached {{ $labels.location }} for a day
          description: The values are still in its files. Run `audit-spine archive` on it.
