# Replicas of intake report the same districts, so those figures are taken by max, and never summed.
groups:
  - name: hhc-services
    rules:
      # A container that has stopped leaves the DNS, and so is no target at all.
      - alert: HhcServiceMissing
        expr: >-
          absent(up{job="hhc", service="intake"}) or absent(up{job="hhc", service="estimator"})
          or absent(up{job="hhc", service="assigner"}) or absent(up{job="hhc", service="router"})
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "No {{ $labels.service }} is running." }

      - alert: HhcServiceDown
        expr: max by (service) (up{job="hhc"}) == 0
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "No {{ $labels.service }} answers." }

      - alert: HhcDependencyDown
        expr: min by (service, dependency) (hhc_dependency_up{dependency!="estimator"}) == 0
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "The {{ $labels.service }} cannot use its {{ $labels.dependency }}." }

      - alert: HhcOutboxStuck
        expr: min_over_time(hhc_outbox_backlog[2m]) > 0 and delta(hhc_outbox_backlog[2m]) >= 0
        for: 3m
        labels: { severity: critical }
        annotations: { summary: "Accepted changes are not reaching the broker." }

      - alert: HhcMessagesFailing
        expr: sum by (queue) (increase(hhc_failed_messages_total[15m])) > 0
        labels: { severity: warning }
        annotations: { summary: "Messages on {{ $labels.queue }} could not be handled." }

      - alert: HhcRequestsRefused
        expr: sum by (cause) (increase(hhc_refused_requests_total[15m])) > 0
        labels: { severity: warning }
        annotations: { summary: "Requests were turned away: {{ $labels.cause }}." }

      - alert: HhcDefects
        expr: sum by (service) (increase(hhc_defects_total[15m])) > 0
        labels: { severity: warning }
        annotations: { summary: "Work failed in the {{ $labels.service }}. Its log has the details." }

  - name: hhc-plans
    rules:
      - alert: HhcPlanOverdue
        expr: max by (district) (hhc_plan_overdue_seconds) > 60
        for: 1m
        labels: { severity: critical }
        annotations: { summary: "Accepted changes are not reaching the plan." }

      - alert: HhcDistrictInTrouble
        expr: max(hhc_districts_in_trouble) > 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "Districts for which some work keeps failing: {{ $value }}." }

      - alert: HhcWebhookFailing
        expr: sum(increase(hhc_webhook_failures_total[15m])) > 0
        for: 30m
        labels: { severity: warning }
        annotations: { summary: "A webhook's receiver has not been taking its messages." }

      - alert: HhcAdmissionsSlow
        expr: histogram_quantile(0.95, sum by (le) (rate(hhc_admission_to_plan_seconds_bucket{when="arrival"}[5m]))) > 5
        for: 10m
        labels: { severity: warning }
        annotations: { summary: "More than one admission in twenty takes over 5 seconds to plan." }

      - alert: HhcVisitsUnassigned
        expr: max by (district) (hhc_unassigned_visits) > 0
        for: 30m
        labels: { severity: warning }
        annotations: { summary: "Visits a week that have no operator: {{ $value }}." }

      - alert: HhcOperatorOverloaded
        expr: max by (district) (hhc_max_utilization_ratio) > 0.98
        for: 1h
        labels: { severity: warning }
        annotations: { summary: "An operator's week is {{ $value | humanizePercentage }} full." }

      - alert: HhcEstimatorFallback
        expr: sum(increase(hhc_estimator_fallbacks_total[2m])) > 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "Plans are being made without the estimator." }

      - alert: HhcEstimatorWorseThanMap
        expr: max by (district) (hhc_estimator_error_ratio) > max by (district) (hhc_map_error_ratio) + 0.02
        for: 1h
        labels: { severity: warning }
        annotations: { summary: "Learned travel times predict tours worse than the map does." }
