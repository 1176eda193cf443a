apiVersion: v2
name: burstcast
description: Live queue delay predictions for bursty traffic, from arrival timestamps in Kafka
type: application
version: 1.0.0
appVersion: 1.0.0
keywords: [kafka, prometheus, queueing, latency]
