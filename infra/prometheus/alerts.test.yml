# promtool test rules infra/prometheus/alerts.test.yml. A sample stands for a minute.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a service is missing or down only when none of its replicas answers
    interval: 1m
    input_series:
      - { series: 'up{job="hhc", service="intake", instance="a"}', values: 0x10 }
      - { series: 'up{job="hhc", service="intake", instance="b"}', values: 1x10 }
      - { series: 'up{job="hhc", service="estimator"}', values: 1x10 }
      - { series: 'up{job="hhc", service="assigner"}', values: 1 1 0x8 }
      - { series: 'up{job="hhc", service="router"}', values: 1 1 stale }
    alert_rule_test:
      - { alertname: HhcServiceDown, eval_time: 3m }
      - { alertname: HhcServiceMissing, eval_time: 3m }
      - alertname: HhcServiceDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: { severity: critical, service: assigner }
            exp_annotations: { summary: No assigner answers. }
      - alertname: HhcServiceMissing
        eval_time: 4m
        exp_alerts:
          - exp_labels: { severity: critical, job: hhc, service: router }
            exp_annotations: { summary: No router is running. }

  - name: the dependency is named, and the estimator is not one to wake up for
    interval: 1m
    input_series:
      - { series: 'hhc_dependency_up{service="intake", dependency="bus"}', values: 1 0x5 }
      - { series: 'hhc_dependency_up{service="intake", dependency="store"}', values: 1 0 1x4 }
      - { series: 'hhc_dependency_up{service="assigner", dependency="estimator"}', values: 0x6 }
    alert_rule_test:
      - { alertname: HhcDependencyDown, eval_time: 2m }
      - alertname: HhcDependencyDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: critical, service: intake, dependency: bus }
            exp_annotations: { summary: The intake cannot use its bus. }

  - name: an outbox that drains, or is empty now and then, is not stuck
    interval: 1m
    input_series:
      - { series: 'hhc_outbox_backlog{instance="stuck"}', values: 3x10 }
      - { series: 'hhc_outbox_backlog{instance="draining"}', values: 100-5x10 }
      - { series: 'hhc_outbox_backlog{instance="busy"}', values: 1 0 2 0 1 0 3 0 1 0 2 }
    alert_rule_test:
      - { alertname: HhcOutboxStuck, eval_time: 2m }
      - alertname: HhcOutboxStuck
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: critical, instance: stuck }
            exp_annotations: { summary: Accepted changes are not reaching the broker. }

  - name: one failure is enough, and is forgotten after a quarter of an hour
    interval: 1m
    input_series:
      - { series: 'hhc_failed_messages_total{queue="hhc-router"}', values: 0 0 1x20 }
      - { series: 'hhc_failed_messages_total{queue="hhc-intake"}', values: 7x22 }
      - { series: 'hhc_defects_total{service="assigner"}', values: 0 0 1x20 }
    alert_rule_test:
      - alertname: HhcMessagesFailing
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: warning, queue: hhc-router }
            exp_annotations: { summary: Messages on hhc-router could not be handled. }
      - alertname: HhcDefects
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: warning, service: assigner }
            exp_annotations: { summary: Work failed in the assigner. Its log has the details. }
      - { alertname: HhcMessagesFailing, eval_time: 20m }
      - { alertname: HhcDefects, eval_time: 20m }

  - name: an overdue plan names its district where the metrics do
    interval: 1m
    input_series:
      - { series: 'hhc_plan_overdue_seconds{district="north"}', values: 0+60x5 }
      - { series: 'hhc_plan_overdue_seconds{district="south"}', values: 2x5 }
    alert_rule_test:
      - { alertname: HhcPlanOverdue, eval_time: 2m }
      - alertname: HhcPlanOverdue
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: critical, district: north }
            exp_annotations: { summary: Accepted changes are not reaching the plan. }

  - name: a district's trouble must last, and counts once though two services tell of it
    interval: 1m
    input_series:
      - { series: 'hhc_districts_in_trouble{service="intake"}', values: 1 1 0 1x6 }
      - { series: 'hhc_districts_in_trouble{service="assigner"}', values: 0 0 0 1x6 }
    alert_rule_test:
      - { alertname: HhcDistrictInTrouble, eval_time: 7m }
      - alertname: HhcDistrictInTrouble
        eval_time: 8m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "Districts for which some work keeps failing: 1." }

  - name: admissions are slow once a tenth take over 5 seconds, and those that wait for a batch do not count
    interval: 1m
    input_series:
      - { series: 'hhc_admission_to_plan_seconds_bucket{when="arrival", le="5"}', values: 0+10x15 159+9x20 }
      - { series: 'hhc_admission_to_plan_seconds_bucket{when="arrival", le="10"}', values: 0+10x36 }
      - { series: 'hhc_admission_to_plan_seconds_bucket{when="arrival", le="+Inf"}', values: 0+10x36 }
      - { series: 'hhc_admission_to_plan_seconds_bucket{when="batch", le="5"}', values: 0x36 }
      - { series: 'hhc_admission_to_plan_seconds_bucket{when="batch", le="10"}', values: 0+10x36 }
      - { series: 'hhc_admission_to_plan_seconds_bucket{when="batch", le="+Inf"}', values: 0+10x36 }
    alert_rule_test:
      - { alertname: HhcAdmissionsSlow, eval_time: 15m }
      - alertname: HhcAdmissionsSlow
        eval_time: 35m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: More than one admission in twenty takes over 5 seconds to plan. }

  - name: trouble in the plans must last, and two replicas do not double it
    interval: 1m
    input_series:
      - { series: 'hhc_unassigned_visits{instance="a"}', values: 3x60 }
      - { series: 'hhc_unassigned_visits{instance="b"}', values: 3x60 }
      - { series: 'hhc_max_utilization_ratio{district="north"}', values: 0.99x60 }
      - { series: 'hhc_max_utilization_ratio{district="south"}', values: 0.95x60 }
      - { series: 'hhc_estimator_error_ratio{district="north"}', values: 0.2x60 }
      - { series: 'hhc_map_error_ratio{district="north"}', values: 0.1x60 }
      - { series: 'hhc_estimator_error_ratio{district="south"}', values: 0.2x60 }
      - { series: 'hhc_map_error_ratio{district="south"}', values: 0.3x60 }
    alert_rule_test:
      - { alertname: HhcVisitsUnassigned, eval_time: 29m }
      - { alertname: HhcOperatorOverloaded, eval_time: 59m }
      - { alertname: HhcEstimatorWorseThanMap, eval_time: 59m }
      - alertname: HhcVisitsUnassigned
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "Visits a week that have no operator: 3." }
      - alertname: HhcOperatorOverloaded
        eval_time: 60m
        exp_alerts:
          - exp_labels: { severity: warning, district: north }
            exp_annotations: { summary: An operator's week is 99% full. }
      - alertname: HhcEstimatorWorseThanMap
        eval_time: 60m
        exp_alerts:
          - exp_labels: { severity: warning, district: north }
            exp_annotations: { summary: Learned travel times predict tours worse than the map does. }

  - name: a restart of the estimator passes, and an outage does not
    interval: 1m
    input_series:
      - { series: hhc_estimator_fallbacks_total, values: 0 4x9 16+12x10 }
    alert_rule_test:
      - { alertname: HhcEstimatorFallback, eval_time: 7m }
      - alertname: HhcEstimatorFallback
        eval_time: 18m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: Plans are being made without the estimator. }

  - name: a refusal is told by its cause, and is forgotten after a quarter of an hour
    interval: 1m
    input_series:
      - { series: 'hhc_refused_requests_total{cause="store"}', values: 0 0 3x20 }
      - { series: 'hhc_refused_requests_total{cause="rate"}', values: 0x22 }
    alert_rule_test:
      - { alertname: HhcRequestsRefused, eval_time: 20m }
      - alertname: HhcRequestsRefused
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: warning, cause: store }
            exp_annotations: { summary: "Requests were turned away: store." }

  - name: a webhook that fails once is not told of, and one that keeps failing is
    interval: 1m
    input_series:
      - { series: 'hhc_webhook_failures_total{outcome="retried"}', values: 0 1x40 2+1x40 }
    alert_rule_test:
      - { alertname: HhcWebhookFailing, eval_time: 35m }
      - alertname: HhcWebhookFailing
        eval_time: 80m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "A webhook's receiver has not been taking its messages." }
