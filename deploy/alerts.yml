# Prometheus rules, for the job that prometheus.yml defines.
groups:
  - name: railcst
    rules:
      - alert: RailcstServiceDown
        expr: up{job="railcst"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer"
      - alert: RailcstDatabaseDown
        expr: min(railcst_database_up) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The database does not answer or refuses us, so the API says 503; run railcst doctor"
      - alert: RailcstDatabaseReadOnly
        expr: min(railcst_database_writable) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The database is read-only, so every step gets 503"
      - alert: RailcstLogForked
        expr: max(railcst_log_forked) > 0
        labels: {severity: critical}
        annotations:
          summary: "The log has lost signed events; railcst parked list says which"
      - alert: RailcstInboundLagging
        expr: sum(railcst_inbound_lag_messages) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Messages wait on the inbound topic; a sender may have left a transaction open"
      - alert: RailcstBrokerLost
        expr: max by (service) (railcst_broker_connected) == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.service }} has no broker; submissions are stored and wait"
      - alert: RailcstLagging
        expr: max by (service) (railcst_lag_events) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.service }} has not caught up for ten minutes"
      - alert: RailcstRelayLagging
        expr: max(railcst_relay_lag_events) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Events do not reach the broker"
      - alert: RailcstMessageParked
        expr: max by (service) (railcst_parked_messages) > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.service }} parked a message; see railcst parked list"
      - alert: RailcstLogUnsigned
        expr: max(railcst_unsigned_events) > 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "No checkpoint is being signed; run railcst audit verify"
      - alert: RailcstMailUnsent
        expr: max(railcst_unsent_mails) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "The mail server does not take a mail; the notifier's log says why"
      - alert: RailcstMailRefused
        expr: max(railcst_mail_refused) > 0
        for: 1m
        labels: {severity: info}
        annotations:
          summary: "The mail server refused a mail for good; an administrator must check the address"
      - alert: RailcstWebhookFailing
        expr: max(railcst_failing_webhooks) > 0
        for: 1h
        labels: {severity: info}
        annotations:
          summary: "A webhook endpoint keeps failing"
      - alert: RailcstCaseOverdue
        expr: max(railcst_overdue_cases) > 0
        for: 1m
        labels: {severity: info}
        annotations:
          summary: "An Article 5 case is past a due date"
