{{- if .Values.gateway.replicas }}
{{- $gateway := list . "gateway" }}
{{- $values := .Values.gateway -}}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "orderless.metadata" $gateway | nindent 2 }}
data:
  {{- include "orderless.gatewayFiles" . | nindent 2 }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "orderless.metadata" $gateway | nindent 2 }}
  annotations: {{ toJson $values.service.annotations }}
spec:
  type: {{ $values.service.type }}
  {{- if eq $values.service.type "LoadBalancer" }}
  # Requests without a token are limited by their sender's address, so the gateways must see it.
  externalTrafficPolicy: Local
  {{- end }}
  selector:
    {{- include "orderless.selector" $gateway | nindent 4 }}
  ports:
    - { name: https, port: {{ $values.service.port }}, targetPort: https, appProtocol: https }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "orderless.metadata" $gateway | nindent 2 }}
spec:
  replicas: {{ $values.replicas }}
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels:
      {{- include "orderless.selector" $gateway | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "orderless.selector" $gateway | nindent 8 }}
      annotations:
        checksum/files: {{ include "orderless.gatewayFiles" . | sha256sum | quote }}
    spec:
      {{- include "orderless.pod" $gateway | nindent 6 }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "orderless.selector" $gateway | nindent 14 }}
      containers:
        - {{- include "orderless.container" $gateway | nindent 10 }}
          args: [gateway, --log-format, json]
          env:
            {{- range list "url" "password" "key" }}
            - name: ORDERLESS_GATEWAY_DATABASE_{{ upper . }}
              valueFrom:
                secretKeyRef: { name: {{ quote $values.databaseSecret }}, key: {{ . }} }
            {{- end }}
          ports:
            - { name: https, containerPort: 7100 }
            - { name: monitoring, containerPort: 9100 }
          {{- include "orderless.probes" . | nindent 10 }}
          lifecycle:
            # It goes on serving until the load balancers have heard that it is leaving.
            preStop:
              exec: { command: [sleep, "5"] }
      volumes:
        - name: given
          projected:
            defaultMode: 0440
            sources:
              - configMap: { name: {{ include "orderless.name" $gateway }} }
              - secret:
                  name: {{ quote $values.issuerSecret }}
                  items: [{ key: issuer.key, path: {{ include "orderless.org" . }}/issuer.key }]
              - secret:
                  name: {{ quote $values.databaseSecret }}
                  items: [{ key: ca.crt, path: database-ca.crt }]
                  optional: true
              {{- with $values.tlsSecret }}
              - secret:
                  name: {{ quote . }}
                  items: [{ key: tls.crt, path: tls.crt }, { key: tls.key, path: tls.key }]
              {{- end }}
              {{- with $values.filesSecret }}
              - secret: { name: {{ quote . }} }
              {{- end }}
        - { name: private, emptyDir: { medium: Memory } }
        # All that must last is in the database.
        - { name: folder, emptyDir: {} }
        - { name: scratch, emptyDir: {} }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "orderless.metadata" $gateway | nindent 2 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "orderless.selector" $gateway | nindent 6 }}
{{- end }}
