# Fines and traps, with half of each fine paid to whoever reports the offence.
validators: {total: 100, byzantine: 10, rational: 80}
incentives: {loss: 3500, fine: 100, trap_probability: 2%, accuser_share: 50%}
