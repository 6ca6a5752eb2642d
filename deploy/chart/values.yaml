# docs/containers.md says how to install this chart. No secret goes into these values.

# The organisation's name in the network file.
org: ""
# The text of the network file: --set-file network=network.json
network: ""

image:
  # Where you have pushed the image of deploy/Containerfile.
  repository: orderless
  # By default the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

node:
  # A Secret with node.key, and any later node.2.key. Keep admin.key out of the cluster.
  keysSecret: node-keys
  # More lines of node.toml. The chart sets org, listen and metrics_listen.
  settings: ""
  # Keeps the pod, its keys and its volume, and runs no node: for `orderless restore`.
  idle: false
  storage:
    # These two cannot change after the first install. To grow the volume, edit its claim.
    size: 50Gi
    className: ""
  service:
    # The others must reach this at the address in the network file, with TCP passed through.
    type: LoadBalancer
    port: 7101
    annotations: {}
  resources:
    requests: { cpu: "1", memory: 1Gi }
  nodeSelector: {}
  tolerations: []

gateway:
  # 0 installs only the node.
  replicas: 2
  # The address at which people reach the gateways.
  publicUrl: ""
  # A Secret with issuer.key.
  issuerSecret: issuer-key
  # A Secret with url, password and key, and ca.crt if the server's issuer is not a public one.
  databaseSecret: database
  # A Secret of type kubernetes.io/tls. Without it each pod signs its own certificate, for use behind an ingress.
  tlsSecret: ""
  # A Secret whose files `settings` can name, such as a mail server's password.
  filesSecret: ""
  # Addresses or subnets of the proxies in front, such as the ingress controller's, whose X-Forwarded-For is believed.
  trustedProxies: []
  # More lines of gateway.toml. The chart sets listen, metrics_listen, public_url, trusted_proxies and tls.
  settings: ""
  service:
    type: ClusterIP
    port: 443
    annotations: {}
  ingress:
    # For the host of publicUrl. The controller must speak HTTPS to the pods, and not buffer answers.
    enabled: false
    className: ""
    annotations: {}
  resources:
    requests: { cpu: 500m, memory: 512Mi }
  nodeSelector: {}
  tolerations: []

monitoring:
  # These two need the Prometheus Operator. The alerts cover every organisation, so install them once.
  podMonitor: false
  alerts: false
  # A ConfigMap that Grafana's sidecar picks up.
  dashboard: false
  # Labels by which your Prometheus selects monitors and rules.
  labels: {}
