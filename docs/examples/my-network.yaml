validators: {stakes: validators.csv, byzantine: 20%, rational: rest}
incentives: {reward: 10, check_cost: 1, loss: 10000, fine: 1000}
protocol: {timeout: 600ms, check_time: 100ms}
network:
  regions: {matrix: latency.csv, measure: round-trip}
  latency: {distribution: lognormal, median: 20ms, sigma: 1}   # jitter on top
  downtime: 2%
