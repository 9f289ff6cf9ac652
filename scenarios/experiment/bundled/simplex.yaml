# Every mix of Byzantine and rational validators, with fines and traps.
name: simplex
validators:
  total: 30
incentives:
  fine: 100
  trap_probability: 0.12
sweep:
  simplex: true
