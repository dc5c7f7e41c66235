# Alert rules for Prometheus. They expect the scrape job to be named hookline; see docs/monitoring.md.
# Every process reports the same gauges and its own counters, so the rules take the max of one and the sum of the other.
groups:
  - name: hookline
    rules:
      - alert: HooklineWebhooksDown
        expr: max by (job) (hookline_webhooks{health="down"}) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Webhooks that are down: {{ $value }}"
          description: List them with `hookline webhooks list --workspace '*' --health down`.

      - alert: HooklineDeliveriesFailed
        expr: sum by (job) (increase(hookline_deliveries_failed_total[15m])) > 0
        labels: { severity: warning }
        annotations:
          summary: Deliveries failed with no retry left
          description: List them with `hookline deliveries list --workspace '*' --status failed`.

      - alert: HooklineWebhooksDisabled
        expr: sum by (job, reason) (increase(hookline_webhooks_disabled_total[1h])) > 0
        labels: { severity: warning }
        annotations:
          summary: "Hookline disabled a webhook: {{ $labels.reason }}"
          description: List them with `hookline webhooks list --workspace '*' --health disabled`.

      - alert: HooklineBacklogGrowing
        expr: >
          max by (job) (hookline_backlog_deliveries) > 1000
          and max by (job) (hookline_backlog_deliveries) > max by (job) (hookline_backlog_deliveries offset 10m)
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: "The backlog has grown for 30 minutes, to {{ $value | humanize }} deliveries"
          description: A busy webhook is down or slow, or events are published faster than they can be sent.

      - alert: HooklineBacklogOld
        expr: max by (job) (hookline_oldest_due_delivery_age_seconds) > 600
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "A delivery has been due for {{ $value | humanizeDuration }}"
          description: No process is sending, or a webhook is slow, rate-limited, paused, not pulled or ordered behind a retry.

      - alert: HooklineOutboxStopped
        expr: hookline_outbox_up == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "Hookline at {{ $labels.instance }} cannot publish from the outbox"
          description: The dashboard's overview and the log give the reason. The rows wait meanwhile.

      - alert: HooklineOutboxLagging
        expr: max by (job) (hookline_outbox_lag_seconds) > 60
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "A row of the outbox has waited for {{ $value | humanizeDuration }}"
          description: No process is sending, or rows are inserted faster than they can be published.

      - alert: HooklineOutboxRowsRefused
        expr: max by (job) (hookline_outbox_refused_rows) > 0
        labels: { severity: warning }
        annotations:
          summary: "Rows of the outbox that were refused: {{ $value }}"
          description: List them with `select id, type, error from hookline_outbox where error is not null`.

      # The gauges of webhooks and the backlog are missing while this fires, so their alerts are silent.
      - alert: HooklineDatabaseUnreachable
        expr: hookline_database_up == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "Hookline at {{ $labels.instance }} cannot read its database"
          description: Its /api/health and its log give the reason.

      - alert: HooklineNotScraped
        expr: up{job="hookline"} == 0 or absent(up{job="hookline"})
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: Prometheus gets no metrics from Hookline
          description: The process is unreachable, it refuses the API key, or no scrape job is named hookline.
