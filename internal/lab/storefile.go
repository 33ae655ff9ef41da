package lab

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/sglab/sglab/model"
)

// A runsFile is the JSON of one input's stored runs. Fields may be added to a
// version; one that an older sglab would misread needs the next.
type runsFile struct {
	Format  string      `json:"format"`
	Version int         `json:"version"`
	Digest  string      `json:"digest"`
	Runs    []storedRun `json:"runs"`
}

const (
	runsFormat  = "sglab runs"
	runsVersion = 1
	// maxStoredIterations bounds the course that is stored with a run. A longer
	// one is cut, as the charts cut it when they draw it behind another.
	maxStoredIterations = 400
)

type storedRun struct {
	Params    model.Params  `json:"params"` // as asked for
	Simulated bool          `json:"simulated"`
	Currents  bool          `json:"currents"`
	Pinned    bool          `json:"pinned"`
	Report    *model.Report `json:"report"` // with any scores
	SMax      []model.Float `json:"s_max"`
	Added     []model.Float `json:"added"`
	// Eigenvalues are there if the run has been scored.
	Eigenvalues []model.Float `json:"eigenvalues,omitempty"`
	Arbitrary   bool          `json:"arbitrary_scale"`
}

var errNewer = errors.New("is from a newer sglab")

func encodeRuns(records []Record, digest string) ([]byte, error) {
	file := runsFile{Format: runsFormat, Version: runsVersion, Digest: digest, Runs: []storedRun{}}
	for _, r := range records {
		n := min(len(r.SMax), maxStoredIterations)
		run := storedRun{
			Params: r.Job.Params, Simulated: r.Traits.Simulated, Currents: r.Traits.Currents, Pinned: r.Pinned,
			Report: r.Scored(), SMax: converted[model.Float](r.SMax[:n]), Added: converted[model.Float](r.Added[:n]),
		}
		if r.Quality != nil {
			run.Eigenvalues, run.Arbitrary = converted[model.Float](r.Quality.Spectrum.Values), r.Quality.Spectrum.Arbitrary
		}
		file.Runs = append(file.Runs, run)
	}
	text, err := json.Marshal(file)
	return append(text, '\n'), err
}

func decodeRuns(text []byte, digest string) ([]Record, error) {
	var file runsFile
	err := json.Unmarshal(text, &file) // it fills what it can, so the version is known even if a field has changed
	switch {
	case file.Format == runsFormat && file.Version > runsVersion:
		return nil, errNewer
	case err != nil:
		return nil, err
	case file.Format != runsFormat || file.Version < 1:
		return nil, errors.New("it is not a file of runs")
	case file.Digest != digest:
		return nil, errors.New("it is of other data")
	}
	var records []Record
	for i, run := range file.Runs {
		r, err := run.record(digest)
		if err != nil {
			return nil, fmt.Errorf("run %d: %w", i+1, err)
		}
		records = append(records, r)
	}
	return records[max(0, len(records)-MaxRecords):], nil
}

func (run storedRun) record(digest string) (Record, error) {
	if err := run.Params.Validate(); err != nil {
		return Record{}, err
	}
	report := run.Report
	if report == nil || report.Nodes < 1 || report.Edges < 0 || report.Iterations < 0 || report.Measurements < 0 || len(run.SMax) != len(run.Added) {
		return Record{}, errors.New("its result is incomplete")
	}
	r := Record{
		Job: Job{Params: run.Params}, Digest: digest, Traits: model.Traits{Simulated: run.Simulated, Currents: run.Currents},
		Status: Finished, Pinned: run.Pinned, Report: report,
		Course: Course{SMax: converted[float64](run.SMax), Added: converted[float64](run.Added)},
	}
	if values := converted[float64](run.Eigenvalues); len(values) > 0 {
		r.Quality = &Summary{Scores: report.Scores, Validation: report.Validation, Clustering: report.Clustering, Spectrum: &Spectrum{
			Values: values, Pieces: 1, Arbitrary: run.Arbitrary, Scale: 1,
			FitError: float64(report.FitError), Objective: math.NaN(), scored: scoredOf(len(values), report.Nodes),
		}}
	}
	return r, nil
}

func converted[To, From ~float64 | ~int | ~uint8](values []From) []To {
	out := make([]To, len(values))
	for i, v := range values {
		out[i] = To(v)
	}
	return out
}
