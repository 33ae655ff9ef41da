package model

import (
	"encoding/json"
	"math"
)

// Float is a number that JSON writes as null when it is infinite or undefined.
type Float float64

// Defined reports whether f is finite.
func (f Float) Defined() bool { return !math.IsNaN(float64(f)) && !math.IsInf(float64(f), 0) }

// MarshalJSON implements [json.Marshaler].
func (f Float) MarshalJSON() ([]byte, error) {
	if !f.Defined() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f))
}

// UnmarshalJSON reads null as NaN, so that what was undefined stays so.
func (f *Float) UnmarshalJSON(text []byte) error {
	if string(text) == "null" {
		*f = Float(math.NaN())
		return nil
	}
	return json.Unmarshal(text, (*float64)(f))
}

// Stop says why the loop ended.
type Stop string

// The reasons to stop.
const (
	Converged Stop = "converged" // no candidate is more sensitive than tol
	Exhausted Stop = "exhausted" // no candidates are left
	Cancelled Stop = "cancelled" // the context ended
)

// A Report describes a finished run. It is what `sglab learn --json` prints.
type Report struct {
	Nodes        int         `json:"nodes"`
	Measurements int         `json:"measurements"`
	Edges        int         `json:"edges"`
	EdgesPerNode Float       `json:"edges_per_node"`
	Params       Params      `json:"params"` // as used, after any reduction
	Iterations   int         `json:"iterations"`
	Stop         Stop        `json:"stop"`
	History      []Iteration `json:"history"`
	// Scale is the factor that Step 5 applied. Without currents it is NaN, and
	// the scale of the conductances is arbitrary.
	Scale Float `json:"scale"`
	// FitError is ‖L⁺Y − X‖ / ‖X‖ with centred columns; NaN without currents.
	FitError   Float       `json:"fit_error"`
	Refinement *Refinement `json:"refinement,omitempty"`
	Scores     *Scores     `json:"scores,omitempty"` // set by a caller that has the truth
	Seconds    Seconds     `json:"seconds"`
	Notes      []string    `json:"notes"`
}

// Seconds are the times that the steps of a run took.
type Seconds struct {
	Neighbours float64 `json:"neighbours"`
	Loop       float64 `json:"loop"`
	Scale      float64 `json:"scale"`
	Refine     float64 `json:"refine"`
	Total      float64 `json:"total"`
}

// Verdict says how far a refined network can be trusted.
type Verdict string

// The verdicts, from the strongest.
const (
	Exact       Verdict = "exact"       // electrically equivalent at the measured nodes
	Approximate Verdict = "approximate" // close to the network, edges included
	Predictive  Verdict = "predictive"  // predicts voltages; its edges may not be real
)

// Refinement is the outcome of refining a network.
type Refinement struct {
	Verdict      Verdict `json:"verdict"`
	SettledShare Float   `json:"settled_share"` // share of nodes at which Kirchhoff's law is met
	HoldoutError Float   `json:"holdout_error"` // voltage error on measurements left out of the fit
}

// Scores compare a learned network with the true one.
type Scores struct {
	EdgesPerNode          Float `json:"edges_per_node"`
	Precision             Float `json:"precision"`              // share of learned edges that are true
	Recall                Float `json:"recall"`                 // share of true edges that were learned
	LaplacianError        Float `json:"laplacian_error"`        // relative, in the Frobenius norm
	EigenvalueError       Float `json:"eigenvalue_error"`       // mean relative error of the first 50
	EigenvalueCorrelation Float `json:"eigenvalue_correlation"` // over the same 50
	ResistanceError       Float `json:"resistance_error"`       // median relative error over 300 pairs
	ResistanceCorrelation Float `json:"resistance_correlation"` // over the same pairs
	VoltageError          Float `json:"voltage_error"`          // relative, under 20 fresh excitations
}
