{{- if and .Values.gateway.replicas .Values.gateway.ingress.enabled }}
{{- $gateway := list . "gateway" }}
{{- $values := .Values.gateway }}
{{- $url := urlParse $values.publicUrl }}
{{- if trimSuffix "/" $url.path }}
{{- fail "this ingress serves a whole host; take the path out of gateway.publicUrl, or write an ingress that strips it" }}
{{- end -}}
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  {{- include "orderless.metadata" $gateway | nindent 2 }}
  annotations: {{ toJson $values.ingress.annotations }}
spec:
  {{- with $values.ingress.className }}
  ingressClassName: {{ quote . }}
  {{- end }}
  tls:
    - hosts: [{{ quote $url.hostname }}]
      {{- with $values.tlsSecret }}
      secretName: {{ quote . }}
      {{- end }}
  rules:
    - host: {{ quote $url.hostname }}
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: {{ include "orderless.name" $gateway }}
                port: { name: https }
{{- end }}
