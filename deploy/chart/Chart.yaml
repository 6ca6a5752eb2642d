apiVersion: v2
name: orderless
description: One organisation of an Orderless network, with its node and its gateways
type: application
version: 0.1.0
appVersion: "0.1.0"
kubeVersion: ">=1.27.0-0"
