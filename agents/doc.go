// Package agents holds those who decide: honest, Byzantine and rational
// validators. Each implements protocol.Agent, as an agent of your own can.
//
// [Fixed] always plays one strategy, and Fixed(protocol.Honest) is the honest
// validator. [Byzantine] carries out an [Attack]. A [Population] is the rational
// validators, who revise their strategies by asking package bestreply. [Mixed]
// and [Correlated] hold a random profile fixed, so that it can be tested.
package agents
