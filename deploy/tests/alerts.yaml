# For `promtool test rules`. acme is healthy throughout, and each other organisation has its own trouble.
rule_files: [../chart/files/alerts.yaml]
evaluation_interval: 1m
tests:
  - name: nodes
    interval: 1m
    input_series:
      - { series: 'up{job="orderless-node", org="acme"}', values: 1x17 0 1 1 }
      - { series: 'up{job="orderless-node", org="down"}', values: 1 0x20 }
      - { series: 'up{job="orderless-node", org="gone"}', values: 1 1 stale }
      - { series: 'orderless_ready{org="acme"}', values: 1x19 0 }
      - { series: 'orderless_ready{org="full"}', values: 1 0x20 }
      - { series: 'orderless_faults_total{org="acme"}', values: 0 1x20 }
      - { series: 'orderless_faults_total{org="full"}', values: 0x15 1x5 }
      - { series: 'orderless_lane_stalled_seconds{org="acme"}', values: 2x20 }
      - { series: 'orderless_lane_stalled_seconds{org="alone"}', values: 0+60x20 }
      - { series: 'orderless_peers_reachable{org="acme"}', values: 2x20 }
      - { series: 'orderless_peers_reachable{org="alone"}', values: 1x20 }
      - { series: 'orderless_lane_peers_needed{org="acme"}', values: 2x20 }
      - { series: 'orderless_lane_peers_needed{org="alone"}', values: 2x20 }
      - { series: 'orderless_lane_seated{org="acme"}', values: 1x15 0x5 }
      - { series: 'orderless_lane_seated{org="mute"}', values: 0x20 }
      - { series: 'orderless_peer_failures_total{org="acme", peer="down"}', values: 0x15 9x5 }
      - { series: 'orderless_peer_failures_total{org="alone", peer="down"}', values: 0+9x20 }
      - { series: 'orderless_invalid_transactions_total{org="acme"}', values: 0x20 }
      - { series: 'orderless_invalid_transactions_total{org="busy"}', values: 0+1x20 }
      - { series: 'orderless_queued_items{org="acme"}', values: 10x19 8000 }
      - { series: 'orderless_queued_items{org="busy"}', values: 8000x20 }
    promql_expr_test:
      - expr: count by (alertname, org) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="OrderlessNodeDown", org="down"}', value: 1 }
          - { labels: '{alertname="OrderlessNodeDown", org="gone"}', value: 1 }
          - { labels: '{alertname="OrderlessNodeNotReady", org="full"}', value: 1 }
          - { labels: '{alertname="OrderlessDiskFailed", org="full"}', value: 1 }
          - { labels: '{alertname="OrderlessLaneStalled", org="alone"}', value: 1 }
          - { labels: '{alertname="OrderlessTooFewPeers", org="alone"}', value: 1 }
          - { labels: '{alertname="OrderlessNodeNotVoting", org="mute"}', value: 1 }
          - { labels: '{alertname="OrderlessPeerFailing", org="alone"}', value: 1 }
          - { labels: '{alertname="OrderlessInvalidTransactions", org="busy"}', value: 1 }
          - { labels: '{alertname="OrderlessNodeOverloaded", org="busy"}', value: 1 }
    alert_rule_test:
      - alertname: OrderlessPeerFailing
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, org: alone, peer: down }
            exp_annotations:
              summary: The node of alone keeps failing to gossip with down. Tell its operator.

  - name: gateways
    interval: 1m
    input_series:
      # A rolling upgrade replaces a pod.
      - { series: 'up{job="orderless-gateway", org="acme", instance="a"}', values: 1x5 stale }
      - { series: 'up{job="orderless-gateway", org="acme", instance="b"}', values: _x5 1x15 }
      - { series: 'orderless_gateway_ready{org="acme", instance="a"}', values: 1x5 stale }
      - { series: 'orderless_gateway_ready{org="acme", instance="b"}', values: _x5 1x15 }
      - { series: 'up{job="orderless-gateway", org="half", instance="a"}', values: 0x20 }
      - { series: 'up{job="orderless-gateway", org="half", instance="b"}', values: 1x20 }
      - { series: 'orderless_gateway_ready{org="half", instance="b"}', values: 1x20 }
      - { series: 'up{job="orderless-gateway", org="unready", instance="a"}', values: 1x20 }
      - { series: 'orderless_gateway_ready{org="unready", instance="a"}', values: 0x20 }
      - { series: 'up{job="orderless-gateway", org="gone", instance="a"}', values: 1 1 stale }
      - { series: 'orderless_gateway_requests_total{org="acme", route="/v1/me", status="401"}', values: 0+99x20 }
      - { series: 'orderless_gateway_requests_total{org="acme", route="/v1/me", status="503"}', values: 0+1x20 }
      - { series: 'orderless_gateway_requests_total{org="acme", route="/readyz", status="503"}', values: 0+99x20 }
      - { series: 'orderless_gateway_requests_total{org="half", route="/v1/me", status="200"}', values: 0+90x20 }
      - { series: 'orderless_gateway_requests_total{org="half", route="/v1/me", status="504"}', values: 0+10x20 }
      # The clock starts at 0: these are 15 and 13 days, and then 31 and 29.
      - { series: 'orderless_gateway_tls_expiry_timestamp_seconds{org="acme"}', values: 1296000x20 }
      - { series: 'orderless_gateway_tls_expiry_timestamp_seconds{org="old"}', values: 1123200x20 }
      - { series: 'orderless_gateway_identity_expiry_timestamp_seconds{org="acme", holder="wallet"}', values: 2678400x20 }
      - { series: 'orderless_gateway_identity_expiry_timestamp_seconds{org="old", holder="wallet"}', values: 2505600x20 }
      - { series: 'orderless_gateway_tls_reload_failures_total{org="acme"}', values: 0x20 }
      - { series: 'orderless_gateway_tls_reload_failures_total{org="old"}', values: 0x5 1x15 }
      - { series: 'orderless_gateway_identities{org="acme", state="valid"}', values: 9x20 }
      - { series: 'orderless_gateway_identities{org="acme", state="void"}', values: 0x20 }
      - { series: 'orderless_gateway_identities{org="old", state="void"}', values: 9x20 }
    promql_expr_test:
      - expr: count by (alertname, org) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="OrderlessNoGatewayReady", org="unready"}', value: 1 }
          - { labels: '{alertname="OrderlessNoGatewayReady", org="gone"}', value: 1 }
          - { labels: '{alertname="OrderlessGatewayNotReady", org="unready"}', value: 1 }
          - { labels: '{alertname="OrderlessGatewayNotReady", org="half"}', value: 1 }
          - { labels: '{alertname="OrderlessGatewayErrors", org="half"}', value: 1 }
          - { labels: '{alertname="OrderlessTlsExpiring", org="old"}', value: 1 }
          - { labels: '{alertname="OrderlessTlsRenewalRefused", org="old"}', value: 1 }
          - { labels: '{alertname="OrderlessIdentityExpiring", org="old"}', value: 1 }
          - { labels: '{alertname="OrderlessIdentitiesVoid", org="old"}', value: 1 }
