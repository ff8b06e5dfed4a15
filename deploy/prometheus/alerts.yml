# The lag gauges are the same from every directory, SYNC and delivery process, so the rules take the maximum.
groups:
  - name: tenantry
    rules:
      - alert: TenantryDown
        expr: up{job=~"tenantry.*"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} does not answer.'

      - alert: TenantryProblem
        expr: tenantry_problem > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} has a problem with its {{ $labels.kind }}. Run tenantry sync status.'

      - alert: TenantryClockWrong
        expr: abs(tenantry_clock_timestamp_seconds - timestamp(tenantry_clock_timestamp_seconds)) > 60
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "The clock of {{ $labels.instance }} is more than a minute from Prometheus's."

      - alert: TenantrySyncOverdue
        expr: max(tenantry_sync_overdue_events) > 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: 'Events are past due, and may include revocations. Run tenantry sync status.'

      - alert: TenantryTenantParked
        expr: max(tenantry_sync_parked_tenants) > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: 'An event will not apply, and its tenant stops issuing at --max-staleness.'

      - alert: TenantrySyncStale
        expr: max(tenantry_sync_staleness_seconds) > 300
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: 'No SYNC worker has finished a sweep. All sign-in stops at --max-staleness.'

      - alert: TenantryLagUnknown
        # NaN is the one value that differs from itself.
        expr: tenantry_sync_pending_events != tenantry_sync_pending_events
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} cannot read its stores.'

      - alert: TenantryRelayBacklog
        # A busy relay often has a few events in hand; a stuck one never has none, nor fewer.
        expr: >-
          max(min_over_time(tenantry_relay_backlog_events[5m])) > 0
          and max(resets(tenantry_relay_backlog_events[5m])) == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'Stored events are not reaching Kafka. SYNC falls back on its slow sweep.'

      - alert: TenantryRejectedMessages
        expr: sum(increase(tenantry_sync_rejected_messages_total[15m])) > 0
        labels: { severity: warning }
        annotations:
          summary: 'Something is writing messages to the topic that are not events.'

      - alert: TenantryDeliveryBehind
        expr: max by (kind) (tenantry_delivery_oldest_pending_seconds) > 900
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'A change has waited over 15 minutes for delivery ({{ $labels.kind }}). Run tenantry delivery status.'

      - alert: TenantryDeliveryQuarantined
        expr: max by (kind) (tenantry_delivery_quarantined_feeds) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'A receiver is down or refuses its credentials ({{ $labels.kind }}). Run tenantry delivery status.'

      - alert: TenantryDeliveryHeld
        expr: max(tenantry_delivery_held_feeds) > 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: 'A provisioning job has stopped, and waits for approval. Run tenantry delivery status.'

      - alert: TenantryServerErrors
        expr: >-
          sum(rate(tenantry_http_request_duration_seconds_count{status="5xx"}[5m]))
          / sum(rate(tenantry_http_request_duration_seconds_count[5m])) > 0.05
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'More than 5% of requests fail with a 5xx status.'

      - alert: TenantryPasswordGuessing
        expr: sum(rate(tenantry_sign_in_failures_total{code=~"AADSTS50126|AADSTS50053"}[10m])) > 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'More than one wrong password a second.'

      - alert: TenantrySigningKeyExpiring
        expr: max by (use) (tenantry_signing_key_expiry_timestamp_seconds) - time() < 3 * 86400
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: 'The {{ $labels.use }} key expires within three days and was not rolled over.'

      - alert: TenantryCredentialExpiring
        # The next alert covers token signing certificates.
        expr: max by (kind) (tenantry_credentials_expiring{kind!="signingCertificate"}) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'A {{ $labels.kind }} with no successor expires within 30 days, or just has. Run tenantry expiring --all.'

      - alert: TenantryPrincipalCertificateExpiring
        expr: min(tenantry_principal_certificate_expiry_timestamp_seconds) - time() < 30 * 86400
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "A service principal's token signing certificate expires within 30 days. The directory's log names it."
