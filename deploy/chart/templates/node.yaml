{{- $node := list . "node" -}}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "orderless.metadata" $node | nindent 2 }}
data:
  {{- include "orderless.nodeFiles" . | nindent 2 }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "orderless.metadata" $node | nindent 2 }}
  annotations: {{ toJson .Values.node.service.annotations }}
spec:
  type: {{ .Values.node.service.type }}
  # Peers must reach a node that is not ready, to learn why and to let it back in.
  publishNotReadyAddresses: true
  selector:
    {{- include "orderless.selector" $node | nindent 4 }}
  ports:
    - { name: node, port: {{ .Values.node.service.port }}, targetPort: node }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "orderless.metadata" $node | nindent 2 }}
spec:
  # Never more: two nodes with one key would sign different blocks, which is a fork.
  replicas: 1
  # Otherwise a pod that is not ready would hold up the upgrade that mends it.
  podManagementPolicy: Parallel
  serviceName: {{ include "orderless.name" $node }}
  selector:
    matchLabels:
      {{- include "orderless.selector" $node | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "orderless.selector" $node | nindent 8 }}
      annotations:
        checksum/files: {{ include "orderless.nodeFiles" . | sha256sum | quote }}
    spec:
      {{- include "orderless.pod" $node | nindent 6 }}
      containers:
        - {{- include "orderless.container" $node | nindent 10 }}
          ports:
            - { name: node, containerPort: 7101 }
            - { name: monitoring, containerPort: 9100 }
          {{- if .Values.node.idle }}
          args: [idle]
          {{- else }}
          args: [node, --config, node.toml, --log-format, json]
          {{- include "orderless.probes" . | nindent 10 }}
          {{- end }}
      volumes:
        - name: given
          projected:
            defaultMode: 0440
            sources:
              - configMap: { name: {{ include "orderless.name" $node }} }
              - secret: { name: {{ quote .Values.node.keysSecret }} }
        - { name: private, emptyDir: { medium: Memory } }
        - { name: scratch, emptyDir: {} }
  volumeClaimTemplates:
    - metadata:
        name: folder
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.node.storage.className }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests: { storage: {{ quote .Values.node.storage.size }} }
