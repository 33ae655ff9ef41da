package lab

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
)

func near(a, b, tol float64) bool { return math.Abs(a-b) <= tol*max(math.Abs(a), math.Abs(b)) }

// agreement is the inner product of two drawings, with the second turned and
// perhaps mirrored, relative to their sizes.
func agreement(a, b []model.Point, angle, mirror float64) float64 {
	centred := func(points []model.Point) (xs, ys []float64) {
		for _, p := range points {
			xs, ys = append(xs, p.X), append(ys, p.Y)
		}
		floats.AddConst(-floats.Sum(xs)/float64(len(xs)), xs)
		floats.AddConst(-floats.Sum(ys)/float64(len(ys)), ys)
		return xs, ys
	}
	ax, ay := centred(a)
	bx, by := centred(b)
	sin, cos := math.Sincos(angle)
	product := cos*(floats.Dot(ax, bx)+mirror*floats.Dot(ay, by)) + sin*(floats.Dot(ay, bx)-mirror*floats.Dot(ax, by))
	return product / math.Sqrt((floats.Dot(ax, ax)+floats.Dot(ay, ay))*(floats.Dot(bx, bx)+floats.Dot(by, by)))
}

func TestDrawingsNeitherFlipNorSpin(t *testing.T) {
	for _, input := range []string{sample.Demo, "plate:30", "cube:8", "cloud:400"} {
		r := finished(t.Context(), New(Config{}), jobFor(input, nil))
		before := must(r.Drawing(t.Context(), Tree, Spectral))
		for step := 1; step < len(r.State().Steps); step++ {
			now := must(r.Drawing(t.Context(), Subject(step), Spectral))
			shown, best := agreement(before.Points, now.Points, 0, 1), 0.0
			for angle := 0.0; angle < 2*math.Pi; angle += math.Pi / 12 {
				best = max(best, agreement(before.Points, now.Points, angle, 1), agreement(before.Points, now.Points, angle, -1))
			}
			if shown < 0.85*best {
				t.Errorf("%s, step %d: agrees with the last to %.2f, and could to %.2f", input, step, shown, best)
			}
			before = now
		}
	}
}

func TestSpectraAreScaledAsTheResultIs(t *testing.T) {
	for _, keep := range []float64{1, 0.3} {
		r := finished(t.Context(), New(Config{}), jobFor("grid:12", func(p *model.Params) { p.Keep = keep }))
		last, report := Subject(len(r.State().Steps)-1), r.State().Report()
		loop, result := must(r.Spectrum(t.Context(), last-1)), must(r.Spectrum(t.Context(), last))
		if !slices.EqualFunc(loop.Values, result.Values, func(a, b float64) bool { return near(a, b, 1e-7) }) || !near(loop.Objective, result.Objective, 1e-7) {
			t.Errorf("keep %g: the last iteration and the result are one graph, but their spectra differ", keep)
		}
		if keep == 1 && (!near(loop.Scale, float64(report.Scale), 1e-7) || !near(loop.FitError, float64(report.FitError), 1e-7)) {
			t.Errorf("scale %g and fit error %g; the report has %g and %g", loop.Scale, loop.FitError, report.Scale, report.FitError)
		}
		got, want := result.Error(must(r.Spectrum(t.Context(), Truth))), must(r.Summary(t.Context())).Scores.EigenvalueError
		if !near(got, float64(want), 1e-7) {
			t.Errorf("keep %g: eigenvalue error %g, and the score %g", keep, got, want)
		}
	}
}

func TestWithoutATruthQualityAgreesWithTheLoop(t *testing.T) {
	data := must(sample.Measure(t.Context(), *must(sample.Generate("grid:12")).Network, model.DefaultParams()))
	path := filepath.Join(t.TempDir(), "measured.npz")
	if err := loaders.WriteMeasurements(t.Context(), path, data); err != nil {
		t.Fatal(err)
	}
	r := finished(t.Context(), New(Config{}), jobFor(path, func(p *model.Params) { p.Refine, p.Sigma2 = model.RefineFull, 50 }))
	state := r.State()
	tree := must(r.Quality(t.Context(), Tree)).Distances
	distortions := floats.DivTo(make([]float64, len(tree.Known)), tree.Learned, tree.Known)
	if got, want := floats.Max(distortions), float64(state.Steps[0].Iteration.EtaMax); !near(got, want, 1e-2) {
		t.Errorf("the largest distortion is %g, and the loop found %g", got, want)
	}
	if exact := must(r.Quality(t.Context(), Subject(len(state.Steps)-1))).Voltages; len(exact.Known) == 0 || !floats.EqualApprox(exact.Known, exact.Learned, 1e-8) {
		t.Error("the exact network does not predict the measured voltages")
	}
}

func TestAGraphInPiecesBorrowsItsDrawing(t *testing.T) {
	r := finished(t.Context(), New(Config{}), jobFor("grid:5", nil))
	g := r.State().Graph(Tree)
	r.update(func(s *State) {
		s.Steps = append(s.Steps[:1:1], model.Snapshot{Phase: model.PhaseRefine, Graph: g.WithEdges(g.Edges[2:])})
	})
	if must(r.Drawing(t.Context(), 1, Spectral)) != must(r.Drawing(t.Context(), Tree, Spectral)) {
		t.Error("it has a drawing of its own")
	}
	if q := must(r.Quality(t.Context(), 1)); q.Spectrum.Pieces != 3 || !q.Scores.Recall.Defined() {
		t.Errorf("%d pieces, with a recall of %g", q.Spectrum.Pieces, q.Scores.Recall)
	}
}

func TestTheLessonsNumbersAreTrue(t *testing.T) {
	r := finished(t.Context(), New(Config{}), LessonJob())
	l, data := must(r.Lesson(t.Context())), r.State().Problem.Data
	if !floats.EqualApprox(l.Outflow.Data, data.Y.Data, 1e-10) {
		t.Error("the currents out of the nodes are not those pushed in")
	}
	for claimed, predicted := range map[float64]model.Matrix{l.ErrorBefore: l.Before, l.ErrorAfter: l.After} {
		if got := floats.Distance(predicted.Data, data.X.Data, 2) / floats.Norm(data.X.Data, 2); !near(got, claimed, 1e-6) {
			t.Errorf("an error given as %g is %g", claimed, got)
		}
	}
}

func TestAResultsClustersAreThoseThatAreSaved(t *testing.T) {
	r := finished(t.Context(), New(Config{}), jobFor("cloud:200", func(p *model.Params) { p.Clusters = 4 }))
	state := r.State()
	last := state.Steps[len(state.Steps)-1]
	last.Report = new(*last.Report)
	if err := state.Problem.Judge(t.Context(), r.Job.Params, last, run.Checks{Scores: true, Validation: true}); err != nil {
		t.Fatal(err)
	}
	if got := must(r.Summary(t.Context())); *got.Clustering != *last.Report.Clustering || *got.Validation != *last.Report.Validation {
		t.Errorf("the screen has %+v and %+v, and the report %+v and %+v", got.Clustering, got.Validation, last.Report.Clustering, last.Report.Validation)
	}
}

func TestOnlyADrawingThatCollapsesIsReplaced(t *testing.T) {
	for input, want := range map[string]Placement{"torus:20": Spectral, "cloud:600": Real} {
		if got := must(finished(t.Context(), New(Config{}), jobFor(input, nil)).Placements(t.Context(), false)); got[0] != want {
			t.Errorf("%s has the placements %v", input, got)
		}
	}
}

func TestFindRanksNamesThenNumbersThenParts(t *testing.T) {
	data := model.Measurements{X: model.NewMatrix(5, 1), NodeInfo: model.NodeInfo{Names: []string{"a2", "B", "21", "2", "c"}}}
	for text, want := range map[string][]int{"2": {3, 1, 2, 0}, "b": {1}, "6": nil} {
		if got := must(Find(t.Context(), data, text)); !slices.Equal(got, want) {
			t.Errorf("%q finds %v, want %v", text, got, want)
		}
	}
}

func TestWithoutCurrentsEveryPageHasOneEigenvalueError(t *testing.T) {
	truth := must(sample.Generate("grid:8")).Network
	data := model.Measurements{X: must(sample.Measure(t.Context(), *truth, model.DefaultParams())).X}
	r := finished(t.Context(), New(Config{}), Job{run.Spec{Data: &model.Input{Measurements: &data}, TrueNetwork: truth}, model.DefaultParams()})
	summary := must(r.Summary(t.Context()))
	if drawn, scored := summary.Spectrum.Error(must(r.Spectrum(t.Context(), Truth))), float64(summary.Scores.EigenvalueError); !near(drawn, scored, 1e-6) {
		t.Errorf("the chart has %g and the scores %g", drawn, scored)
	}
}
