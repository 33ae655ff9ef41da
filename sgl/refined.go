package sgl

import (
	"sync/atomic"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine"
)

// A refined is the refinement that runs share if they differ only in density.
type refined struct {
	turn    chan struct{} // held by the run that computes it
	outcome atomic.Pointer[outcome]
}

type outcome struct {
	rounds []model.Snapshot
	result refine.Result
}
