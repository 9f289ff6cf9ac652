package scenarios_test

import (
	"os"
	"testing"

	"github.com/barsim/barsim/scenarios"
	"github.com/barsim/barsim/scenarios/experiment"
)

func TestSmallCosmosValidatorsLeaveHonest(t *testing.T) {
	const stakes = "../../shared/data/validators/stake_cosmos_2024-10-25.csv"
	if _, err := os.Stat(stakes); err != nil {
		t.Skip("needs a stake file that is not part of the project: " + stakes)
	}
	yaml := "{validators: {stakes: " + stakes + ", rational: rest}, incentives: {fine: 1000, trap_probability: 0.02}, simulation: {profiles: honest}}"
	r := run(t, must(must(experiment.Parse("cosmos", []byte(yaml), experiment.Options{}))[0].Scenario(0)))[0]
	if a := r.Analysis; a.Deviators != 28 || r.Live.Settled[0] != 172 || r.Test.Verdict != scenarios.Deviates {
		t.Errorf("got %+v, %+v, %+v", a, r.Live, r.Test)
	}
	for _, g := range r.Analysis.Groups {
		if g.Why != "their stake is too small to pay for the check" || len(g.Names) != g.Count {
			t.Errorf("got %+v", g)
		}
	}
}
