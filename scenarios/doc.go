// Package scenarios asks one question of the protocol: with these validators,
// incentives and network, which strategy profiles stay put?
//
// [Solve] answers by analysis. [Run] adds two answers by simulation: the
// deviation test, which measures what one validator gains by leaving a profile,
// and live play, in which rational validators choose for themselves.
//
// A [Scenario] usually comes from YAML, through package experiment.
package scenarios
