{{/* Each of these takes a list: the chart's context, and "node" or "gateway". */}}

{{- define "orderless.name" -}}
{{ (first .).Release.Name | trunc 44 | trimSuffix "-" }}-{{ last . }}
{{- end }}

{{- define "orderless.selector" -}}
app.kubernetes.io/name: orderless
app.kubernetes.io/instance: {{ (first .).Release.Name | quote }}
app.kubernetes.io/component: {{ last . }}
{{- end }}

{{- define "orderless.metadata" -}}
name: {{ include "orderless.name" . }}
labels:
  {{- include "orderless.selector" . | nindent 2 }}
  app.kubernetes.io/version: {{ (first .).Chart.AppVersion | quote }}
  app.kubernetes.io/managed-by: {{ (first .).Release.Service }}
{{- end }}

{{/* What the pods of a node and of a gateway have in common. */}}
{{- define "orderless.pod" -}}
{{- $values := (first .).Values -}}
{{- $own := get $values (last .) -}}
automountServiceAccountToken: false
enableServiceLinks: false
terminationGracePeriodSeconds: 45
securityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001
  # Otherwise each start would open the private files on the volume to the group.
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: { type: RuntimeDefault }
imagePullSecrets: {{ toJson $values.image.pullSecrets }}
nodeSelector: {{ toJson $own.nodeSelector }}
tolerations: {{ toJson $own.tolerations }}
{{- end }}

{{- define "orderless.container" -}}
{{- $chart := first . -}}
{{- $image := $chart.Values.image -}}
name: {{ last . }}
image: {{ printf "%s:%s" $image.repository ($image.tag | default $chart.Chart.AppVersion) | quote }}
imagePullPolicy: {{ $image.pullPolicy }}
resources: {{ toJson (get $chart.Values (last .)).resources }}
terminationMessagePolicy: FallbackToLogsOnError
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: { drop: [ALL] }
volumeMounts:
  - { name: given, mountPath: /etc/orderless, readOnly: true }
  - { name: private, mountPath: /run/orderless }
  - { name: folder, mountPath: /var/lib/orderless }
  - { name: scratch, mountPath: /tmp }
{{- end }}

{{/* This one takes nothing. A start may have a large store to migrate, so it gets an hour. */}}
{{- define "orderless.probes" -}}
startupProbe:
  httpGet: { path: /healthz, port: monitoring }
  periodSeconds: 5
  timeoutSeconds: 5
  failureThreshold: 720
livenessProbe:
  httpGet: { path: /healthz, port: monitoring }
  periodSeconds: 10
  timeoutSeconds: 5
  failureThreshold: 6
readinessProbe:
  httpGet: { path: /readyz, port: monitoring }
  periodSeconds: 5
  timeoutSeconds: 5
  failureThreshold: 3
{{- end }}

{{/* These take the chart's context. */}}

{{- define "orderless.org" -}}
{{ required "name your organisation: --set org=NAME" .Values.org }}
{{- end }}

{{- define "orderless.network" -}}
{{- $text := required "give the network file: --set-file network=network.json" .Values.network | trimPrefix "\ufeff" -}}
{{- if not (hasKey (fromJson $text) "genesis") -}}
{{- fail "`network` must be the text of a network file, in UTF-8: --set-file network=network.json" -}}
{{- end -}}
{{ $text }}
{{- end }}

{{- define "orderless.nodeFiles" -}}
network.json: {{ include "orderless.network" . | quote }}
node.toml: |
  org = {{ include "orderless.org" . | quote }}
  listen = "0.0.0.0:7101"
  metrics_listen = "0.0.0.0:9100"
  {{- .Values.node.settings | trimPrefix "\ufeff" | nindent 2 }}
{{- end }}

{{- define "orderless.gatewayFiles" -}}
{{- $url := required "say where people reach the gateways: --set gateway.publicUrl=https://HOST" .Values.gateway.publicUrl -}}
network.json: {{ include "orderless.network" . | quote }}
gateway.toml: |
  listen = "0.0.0.0:7100"
  metrics_listen = "0.0.0.0:9100"
  public_url = {{ quote $url }}
  {{- with .Values.gateway.trustedProxies }}
  trusted_proxies = {{ toJson . }}
  {{- end }}
  {{- if .Values.gateway.tlsSecret }}
  tls = { certificate = "tls.crt", key = "tls.key" }
  {{- end }}
  {{- .Values.gateway.settings | trimPrefix "\ufeff" | nindent 2 }}
{{- end }}
