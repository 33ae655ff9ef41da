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
	AtBudget  Stop = "budget"    // the graph has as many edges as density allows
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
	Scores     *Scores     `json:"scores,omitempty"`     // set by a caller that has the truth
	Validation *Validation `json:"validation,omitempty"` // set by a caller that asks for it
	Clustering *Clustering `json:"clustering,omitempty"` // likewise, where the nodes have labels
	Seconds    Seconds     `json:"seconds"`
	Notes      []string    `json:"notes"`
	// Warnings are those of the notes that tell of lost data or a doubtful guess.
	Warnings []string `json:"warnings"`
	// Estimates has an entry for each edge of a refined network, and is otherwise nil.
	Estimates []Estimate `json:"-"`
}

// Seconds are the times that the steps of a run took.
type Seconds struct {
	Neighbours float64 `json:"neighbours"`
	Loop       float64 `json:"loop"`
	Scale      float64 `json:"scale"`
	Refine     float64 `json:"refine"`
	Total      float64 `json:"total"`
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

// Validation holds scores that need no truth. They are taken on the last fifth
// of the measurements, of a network learned without it.
type Validation struct {
	// LogLikelihood is in nats a value, under the better of the two models.
	LogLikelihood Float `json:"log_likelihood"`
	// Independent is the log-likelihood if the nodes had nothing to do with each other.
	Independent Float `json:"independent_log_likelihood"`
	// NeighbourError is how far each voltage lies from the weighted mean of its
	// neighbours', relative to the voltages.
	NeighbourError Float `json:"neighbour_error"`
	// LabelAgreement is the share of edges within one class; undefined without labels.
	LabelAgreement Float `json:"label_agreement"`
}

// Clustering compares a network's spectral clusters with its nodes' labels.
type Clustering struct {
	Clusters int   `json:"clusters"`
	Accuracy Float `json:"accuracy"` // under the best one-to-one match of clusters to classes
	NMI      Float `json:"nmi"`      // normalised mutual information
}
