# A game small enough to list in full.
validators: {total: 5, byzantine: 1, rational: 3}
protocol: {quorum: 4}
incentives: {loss: 100}
