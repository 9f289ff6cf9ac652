validators:
  stakes: validators.csv
  byzantine: 20%          # of the stake, taken from the top of the file
  rational: rest
incentives:               # for a validator of mean stake, in any one unit
  reward: 10
  check_cost: 1
  loss: 10000
  fine: 1000
