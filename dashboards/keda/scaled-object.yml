# Scales the Deployment "checkout" on the servers that the stream of that name will need in the next five
# minutes. It needs KEDA 2.17 or later.
# docs/kubernetes.md says what happens in each state of the stream.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: checkout
spec:
  scaleTargetRef:
    name: checkout
  minReplicaCount: 2
  maxReplicaCount: 50
  # Without an answer, keep the pods that there are.
  fallback:
    failureThreshold: 3
    behavior: currentReplicasIfHigher
    replicas: 2
  triggers:
    - type: prometheus
      metricType: AverageValue
      metadata:
        serverAddress: http://prometheus-operated.monitoring:9090
        # The servers (workers) in one pod.
        threshold: "4"
        # By default KEDA takes an empty answer as 0, and would scale down to the minimum.
        ignoreNullValues: "false"
        # The namespace is Burstcast's. The two minutes bridge a stream's move between instances.
        # `ahead` must be one of the stream's stretches, and should be over twice as long as a pod takes to start.
        query: |
          (
            max(max_over_time(burstcast_forecast_required_servers{namespace="burstcast", stream="checkout", ahead="5m"}[2m]))
            or 0 * max(last_over_time(burstcast_stream_status{namespace="burstcast", stream="checkout", status="idle"}[2m]))
          )
          and on () min(min_over_time(burstcast_prediction_age_seconds{namespace="burstcast", stream="checkout"}[2m])) < 300
          unless on () burstcast_stream_status{namespace="burstcast", stream="checkout", status="unexplained"}
