package evidence

import (
	"math"

	"github.com/sglab/sglab/model"
)

// How many standard errors above zero a conductance must be for each status.
const certainScore, likelyScore = 5, 3

// Grade returns the estimate of a conductance w with the given standard error. An
// error larger than w itself bounds nothing, and is left undefined.
func Grade(w, standardError float64) model.Estimate {
	estimate := model.Estimate{StandardError: model.Float(standardError), Status: model.Doubtful}
	switch {
	case w >= certainScore*standardError:
		estimate.Status = model.Certain
	case w >= likelyScore*standardError:
		estimate.Status = model.Likely
	case !(w >= standardError):
		estimate.StandardError = model.Float(math.NaN())
	}
	return estimate
}

// AtMost returns the weaker of two statuses.
func AtMost(a, b model.Status) model.Status {
	if a == model.Certain || b == model.Doubtful {
		return b
	}
	return a
}
