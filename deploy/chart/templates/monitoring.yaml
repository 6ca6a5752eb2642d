{{- $monitoring := .Values.monitoring }}
{{- if $monitoring.podMonitor }}
{{- range list "node" "gateway" }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ include "orderless.name" (list $ .) }}
  labels: {{ toJson $monitoring.labels }}
spec:
  selector:
    matchLabels:
      {{- include "orderless.selector" (list $ .) | nindent 6 }}
  podMetricsEndpoints:
    - port: monitoring
      # The alerts and the dashboard go by these labels.
      relabelings:
        - { action: replace, targetLabel: job, replacement: orderless-{{ . }} }
        - { action: replace, targetLabel: org, replacement: {{ include "orderless.org" $ | quote }} }
        - { action: replace, targetLabel: instance, sourceLabels: [__meta_kubernetes_pod_name] }
{{- end }}
{{- end }}
{{- if $monitoring.alerts }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "orderless.name" (list . "alerts") }}
  labels: {{ toJson $monitoring.labels }}
spec:
  {{- .Files.Get "files/alerts.yaml" | nindent 2 }}
{{- end }}
{{- if $monitoring.dashboard }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "orderless.name" (list . "dashboard") }}
  labels: { grafana_dashboard: "1" }
data:
  orderless.json: {{ .Files.Get "files/dashboard.json" | quote }}
{{- end }}
