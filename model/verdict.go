package model

// Verdict says how far a refined network can be trusted.
type Verdict string

// The verdicts, from the strongest.
const (
	Exact       Verdict = "exact"       // electrically equivalent at the measured nodes
	Approximate Verdict = "approximate" // close to the network, edges included
	Predictive  Verdict = "predictive"  // predicts voltages; its edges may not be real
	Statistical Verdict = "statistical" // the likeliest network for voltages alone, at an arbitrary scale
	Poor        Verdict = "poor"        // explains held-out measurements too badly to be used
)

// Meaning says in a line what the verdict promises.
func (v Verdict) Meaning() string {
	switch v {
	case Exact:
		return "the network itself, electrically equivalent at every measured node"
	case Approximate:
		return "close to the network, but some edges may be wrong"
	case Statistical:
		return "the likeliest network for these voltages; its scale is arbitrary, and some edges may be wrong"
	case Poor:
		return "the network does not explain held-out measurements; do not rely on it"
	}
	return "a model that only predicts voltages; its edges may not be real"
}

// Refinement is the outcome of refining a network.
type Refinement struct {
	Verdict      Verdict `json:"verdict"`
	SettledShare Float   `json:"settled_share"` // share of nodes at which Kirchhoff's law is met
	HoldoutError Float   `json:"holdout_error"` // voltage error on measurements left out of the fit
	// Advice gives the likely cause of a verdict short of exact, and the remedy.
	Advice string `json:"advice,omitempty"`
	// Model is the model that was fitted, where there are no currents.
	Model Model `json:"model,omitempty"`
	// Gain is then how much likelier held-out measurements are under the network
	// than under independent nodes, in nats a value.
	Gain Float `json:"gain,omitzero"`
}

// Status says how far one edge can be believed.
type Status string

// The statuses, from the strongest.
const (
	Certain  Status = "certain"
	Likely   Status = "likely"
	Doubtful Status = "doubtful"
)

// An Estimate says how well the measurements determine one edge.
type Estimate struct {
	StandardError Float // of its conductance; undefined if they do not bound it
	Status        Status
}
