groups:
  - name: mplsemu
    rules:
      - alert: RouterDown
        expr: up{job="mplsemu"} == 0
        for: 5s
        labels: {severity: critical}
        annotations:
          summary: The daemon at {{ $labels.instance }} does not answer.

      - alert: TunnelDown
        expr: mplsemu_tunnel_up == 0
        for: 5s
        labels: {severity: critical}
        annotations:
          summary: Tunnel {{ $labels.tunnel }} from {{ $labels.router }} has no working LSP.

      - alert: TunnelUnprotected
        expr: mplsemu_tunnel_protected == 0 and mplsemu_tunnel_up == 1
        for: 30s
        labels: {severity: warning}
        annotations:
          summary: Tunnel {{ $labels.tunnel }} from {{ $labels.router }} has no backup.

      - alert: SlowRestoration
        expr: >-
          increase(mplsemu_restoration_seconds_count[1m])
          > ignoring (le) increase(mplsemu_restoration_seconds_bucket{le="0.05"}[1m])
        labels: {severity: warning}
        annotations:
          summary: A tunnel to {{ $labels.router }} was out for more than 50 ms.

      - alert: NeighbourDown
        expr: mplsemu_neighbour_up == 0
        for: 10s
        labels: {severity: warning}
        annotations:
          summary: Router {{ $labels.router }} has no adjacency on link {{ $labels.link }}.

      - alert: NeighbourFlapping
        expr: sum without (detector) (increase(mplsemu_neighbour_losses_total[1m])) > 5
        labels: {severity: warning}
        annotations:
          summary: Router {{ $labels.router }} keeps losing neighbours.

      - alert: MtuMismatch
        expr: mplsemu_link_mtu_mismatch == 1
        labels: {severity: warning}
        annotations:
          summary: Link {{ $labels.link }} at {{ $labels.router }} is too narrow for full-sized packets.

      - alert: TimersLate
        expr: >-
          histogram_quantile(0.99, rate(mplsemu_timer_lateness_seconds_bucket[1m])) > 0.005
        for: 30s
        labels: {severity: warning}
        annotations:
          summary: Timers at {{ $labels.router }} run over 5 ms late, so its measurements are not to be trusted.

      - alert: PacedClockSlips
        expr: max by (lab) (increase(mplsemu_paced_slip_seconds_total[1m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Paced lab {{ $labels.lab }} cannot keep up, so real traffic may lose more or less than virtual time.

      - alert: QueueOverflow
        expr: increase(mplsemu_drops_total{reason="queue-full"}[1m]) > 0
        labels: {severity: info}
        annotations:
          summary: Router {{ $labels.router }} gets more frames than it can forward.
