package experiment

import "testing"

func TestBundledScenariosLoad(t *testing.T) {
	for _, example := range Bundled() {
		if _, err := Load([]string{example.Name}, Options{}); err != nil || example.Summary == "" {
			t.Errorf("%s, with the summary %q: %v", example.Name, example.Summary, err)
		}
	}
}
