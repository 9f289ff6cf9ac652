package shell

import (
	"os/exec"
	"strings"
	"testing"
)

func TestAShellReadsBackTheWords(t *testing.T) {
	words := []string{"plain", "", "a b", "it's", `"`, `\`, "$HOME", "`true`", "a\nb", "*", "~", "#", "a;b", "10%", "{a,b}", "é", "k=v"}
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("no sh on the PATH")
	}
	out, err := exec.Command("sh", "-c", `printf '%s|' `+Join(words...)).Output()
	if want := strings.Join(words, "|") + "|"; err != nil || string(out) != want {
		t.Errorf("got %q, %v; want %q", out, err, want)
	}
}

func TestPlainWordsStayPlain(t *testing.T) {
	if got := Join("barsim", "--set", "incentives.fine=1/3"); got != "barsim --set incentives.fine=1/3" {
		t.Errorf("got %s", got)
	}
}
