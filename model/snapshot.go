package model

import "time"

// Phase is the part of a run that a snapshot comes from.
type Phase string

// The phases, in the order they come.
const (
	PhaseLoop   Phase = "loop"   // one snapshot for each iteration of Algorithm 1
	PhaseScale  Phase = "scale"  // one snapshot of the paper's result, only if refinement follows
	PhaseRefine Phase = "refine" // one snapshot for each round of refinement
	PhaseDone   Phase = "done"   // the last snapshot, which carries the report
)

// A Snapshot is the state of a run at one moment. It never changes once made.
type Snapshot struct {
	Phase   Phase
	Elapsed time.Duration // time spent on this step alone

	// Graph is the network so far. In the loop it is the unscaled graph that
	// the iteration embedded: the spanning tree's edges and then the others in
	// the order they were added, so all iterations share one list. In the
	// first rounds of refinement it may be in pieces.
	Graph Graph
	// Candidates is the unscaled kNN graph from which the loop takes its edges.
	Candidates Graph
	// Added holds the edges that this step chose. In the loop they are not yet
	// in Graph, and the most sensitive comes first.
	Added []Edge

	Iteration Iteration // in the loop: what this iteration found
	Best      Candidate // in the loop: the most sensitive candidate
	Round     Round     // in refinement: where this round got to
	Report    *Report   // when done
}

// An Iteration is one pass of the loop.
type Iteration struct {
	SMax   Float `json:"s_max"`   // the largest sensitivity, relative like tol
	EtaMax Float `json:"eta_max"` // the largest distortion
	Edges  int   `json:"edges"`   // edges before it added any
}

// A Candidate is an edge that the loop could add, with the two squared
// distances between its ends. Both are relative like tol, so that its
// sensitivity is their difference and its distortion their ratio.
type Candidate struct {
	Edge      Edge
	Embedding float64 // z_emb
	Data      float64 // z_data / M
}

// A Round is one step of refinement.
type Round struct {
	Doing        string  // what it did, in a few words
	Settled      []bool  // the nodes at which Kirchhoff's law is met; nil if not checked
	SettledShare float64 // their share
	Error        float64 // relative voltage error of the graph; NaN if not computed

	// Without currents, Model is the model being fitted, and Gain is like
	// that of a [Refinement]; NaN in the last rounds, which hold nothing out.
	// With currents, Model is empty.
	Model Model
	Gain  float64
}
