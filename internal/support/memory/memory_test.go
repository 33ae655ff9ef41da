package memory

import (
	"errors"
	"regexp"
	"testing"
)

func TestARefusalSaysWhatIsNeededAndWhatToDo(t *testing.T) {
	err := Check(1e18, "learning", "lower k")
	want := regexp.MustCompile(`^not enough memory: learning needs about 1000000000\.0 GB, and .+ leaves [\d.]+ [MG]B; lower k$`)
	if !errors.Is(err, ErrTooLarge) || !want.MatchString(err.Error()) || !Fits(20e6) {
		t.Errorf("got %v, with %g bytes free", err, Free())
	}
	if got := AsError(err); got.Error() != err.Error() || AsError("boom").Error() != "internal error: boom" {
		t.Errorf("a recovered refusal is %v", got)
	}
}
