# One organisation on one host: a node, and two gateways on PostgreSQL behind nginx.
# Run ./prepare first. docs/containers.md says more.
name: orderless

x-orderless: &orderless
  image: ${ORDERLESS_IMAGE:-orderless:0.1.0}
  # An image of that name in a public registry would not be yours.
  pull_policy: never
  user: ${ORDERLESS_UID:?run ./prepare first}:${ORDERLESS_GID:?run ./prepare first}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  stop_grace_period: 45s
  ulimits: { nofile: 65536 }
  healthcheck:
    test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9100/readyz"]
    interval: 10s
    timeout: 5s
    start_period: 1m

x-gateway: &gateway
  <<: *orderless
  command: [gateway, --log-format, json]
  volumes:
    - ./state/gateway:/etc/orderless:ro
  tmpfs:
    - /run/orderless:mode=700,uid=${ORDERLESS_UID}
    # All that must last is in the database.
    - /var/lib/orderless:mode=700,uid=${ORDERLESS_UID}
    - /tmp
  depends_on:
    database: { condition: service_healthy }

services:
  node:
    <<: *orderless
    # It also lets no second node run with the same key.
    container_name: orderless-node
    command: [node, --config, node.toml, --log-format, json]
    ports: ["${NODE_PORT:?run ./prepare first}:7101"]
    volumes:
      - ./state/node:/etc/orderless:ro
      - ./state/volume:/var/lib/orderless
    tmpfs:
      - /run/orderless:mode=700,uid=${ORDERLESS_UID}
      - /tmp

  gateway-1: *gateway
  gateway-2: *gateway

  database:
    image: ${POSTGRES_IMAGE:-postgres:15}
    restart: unless-stopped
    environment:
      POSTGRES_USER: orderless
      POSTGRES_PASSWORD_FILE: /run/secrets/database-password
    secrets: [database-password]
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, orderless]
      interval: 5s
      start_period: 1m

  balancer:
    image: ${NGINX_IMAGE:-nginx:stable}
    restart: unless-stopped
    ports: ["${HTTPS_PORT:-443}:443"]
    ulimits: { nofile: 65536 }
    volumes:
      - ./nginx.conf:/etc/nginx/nginx.conf:ro
      - ./state/gateway/tls:/etc/nginx/tls:ro
    # nginx looks up their addresses when it starts.
    depends_on:
      gateway-1: { condition: service_started, restart: true }
      gateway-2: { condition: service_started, restart: true }

  prometheus:
    image: ${PROMETHEUS_IMAGE:-prom/prometheus}
    profiles: [monitoring]
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./state/prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ../chart/files/alerts.yaml:/etc/prometheus/alerts.yaml:ro
      - prometheus:/prometheus

secrets:
  database-password:
    file: ./state/gateway/database.password

volumes:
  database:
  prometheus:
