# Prometheus's rules. They expect the jobs orderless-node and orderless-gateway, and the label `org` on each target.
groups:
  - name: orderless-node
    rules:
      # A pod that is gone leaves no `up` of 0, so this looks at what was there before.
      - alert: OrderlessNodeDown
        expr: max by (org) (max_over_time(up{job="orderless-node"}[1d])) unless on (org) up{job="orderless-node"} == 1
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: The node of {{ $labels.org }} does not answer. Read its log.
      - alert: OrderlessNodeNotReady
        expr: orderless_ready == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: The node of {{ $labels.org }} commits nothing. Its /readyz says why.
      - alert: OrderlessDiskFailed
        expr: increase(orderless_faults_total[10m]) > 0
        labels: { severity: critical }
        annotations:
          summary: A write of the node of {{ $labels.org }} has failed. Check the room on its disk.
      - alert: OrderlessLaneStalled
        expr: orderless_lane_stalled_seconds > 30
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: Ordered calls and closes are waiting at {{ $labels.org }}. Run `orderless status`.
      - alert: OrderlessTooFewPeers
        expr: orderless_peers_reachable < orderless_lane_peers_needed
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: The node of {{ $labels.org }} reaches too few peers to order a call. Run `orderless status`.
      - alert: OrderlessNodeNotVoting
        expr: orderless_lane_seated == 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: The node of {{ $labels.org }} does not vote in the ordered lane. Its /readyz says why.
      - alert: OrderlessPeerFailing
        expr: increase(orderless_peer_failures_total[5m]) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: The node of {{ $labels.org }} keeps failing to gossip with {{ $labels.peer }}. Tell its operator.
      - alert: OrderlessInvalidTransactions
        expr: increase(orderless_invalid_transactions_total[10m]) > 0
        labels: { severity: warning }
        annotations:
          summary: The node of {{ $labels.org }} was sent invalid transactions. An honest sender has none.
      - alert: OrderlessNodeOverloaded
        expr: orderless_queued_items > 6000
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The queue of the node of {{ $labels.org }} is nearly full. It will turn senders away.

  - name: orderless-gateway
    rules:
      - alert: OrderlessNoGatewayReady
        expr: max by (org) (max_over_time(up{job="orderless-gateway"}[1d])) unless on (org) orderless_gateway_ready == 1
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: No gateway of {{ $labels.org }} is ready. Their /readyz or their log says why.
      - alert: OrderlessGatewayNotReady
        expr: up{job="orderless-gateway"} unless on (org, instance) orderless_gateway_ready == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The gateway {{ $labels.instance }} of {{ $labels.org }} is down or not ready.
      - alert: OrderlessGatewayErrors
        expr: >-
          sum by (org) (rate(orderless_gateway_requests_total{route=~"/v1/.*", status=~"5.."}[5m]))
          / sum by (org) (rate(orderless_gateway_requests_total{route=~"/v1/.*"}[5m])) > 0.05
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: The gateways of {{ $labels.org }} fail over 5% of requests.
      - alert: OrderlessTlsExpiring
        expr: min by (org) (orderless_gateway_tls_expiry_timestamp_seconds) - time() < 14 * 86400
        labels: { severity: warning }
        annotations:
          summary: A gateway of {{ $labels.org }} has a TLS certificate with under 14 days left. Renew it.
      - alert: OrderlessTlsRenewalRefused
        expr: sum by (org) (increase(orderless_gateway_tls_reload_failures_total[1h])) > 0
        labels: { severity: warning }
        annotations:
          summary: A gateway of {{ $labels.org }} has refused a renewed TLS certificate. Its log says why.
      - alert: OrderlessIdentityExpiring
        expr: min by (org, holder) (orderless_gateway_identity_expiry_timestamp_seconds) - time() < 30 * 86400
        labels: { severity: warning }
        annotations:
          summary: An identity in the {{ $labels.holder }} of {{ $labels.org }} has under 30 days left. Renew it.
      - alert: OrderlessIdentitiesVoid
        expr: max by (org) (orderless_gateway_identities{state="void"}) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Identities of {{ $labels.org }} are certified by a former issuer key. Renew them.
