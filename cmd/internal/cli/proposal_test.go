package cli

import "testing"

func TestProposalRows(t *testing.T) {
	const columns = "profile proposes_valid analytic_gain sabotage_gain verdict gain"
	checkStudy(t, "proposal", []studyCase{
		{smallStudy, "", columns, "honest,true,-10,-10,stationary,-10 | blind,true,-10,-10,stationary,-10 | abstain,true,0,0,stationary,0", ""},
		{
			smallStudy + "simulation: {profiles: [blind, split 1:2:0]}", "--set validators.byzantine=2 --set incentives.loss=3",
			columns, "blind,true,0,7,deviates,7", "other profiles are left out",
		},
		{smallStudy + "simulation: {profiles: [honest]}", "--set network.latency=2s", columns, "honest,true,-10,-10,stationary,0", "ideal network"},
		{smallStudy, "--set validators.rational=0", columns, "", "no rational validator"},
	})
}
