validators: {total: 100, byzantine: 10, rational: 80}
incentives: {fine: 1000, trap_probability: 0.02}
