package sweep

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/support/memory"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// A Row is the outcome of one run.
type Row struct {
	Params model.Params  // as asked for
	Report *model.Report // without its history; nil if the run failed
	Err    error
}

// Results are the rows of a sweep that have finished, in the plan's order.
type Results struct {
	Plan
	Input  string
	Rows   []Row
	Traits model.Traits // of the input
}

// Run does the plan's runs, several at once. A run that fails gives a row with
// its error. As rows finish, keep is called with all so far; an error from it
// ends the sweep. When ctx ends, the rows finished by then are kept and returned.
func Run(ctx context.Context, source *run.Source, plan Plan, keep func(Results) error) (Results, error) {
	results := Results{Plan: plan, Input: source.Spec.Input, Traits: source.Traits()}
	runs := plan.combinations()
	if err := results.checkEffect(runs); err != nil {
		return results, err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)

	rows := make([]atomic.Pointer[Row], len(runs))
	news, over := make(chan struct{}, 1), make(chan struct{})
	go func() {
		defer close(news)
		defer close(over)
		learnAll(ctx, source, runs, plan.Validate, func(i int, row Row) {
			rows[i].Store(&row)
			select {
			case news <- struct{}{}:
			default:
			}
		})
	}()
	var failure error
	for range news {
		start := time.Now()
		results.Rows = nil
		for i := range rows {
			if row := rows[i].Load(); row != nil {
				results.Rows = append(results.Rows, *row)
			}
		}
		failure = keep(results)
		if failure != nil {
			stop(failure)
		}
		select { // so that keeping takes at most a tenth of the time
		case <-over:
		case <-time.After(9 * time.Since(start)):
		}
	}
	return results, cmp.Or(failure, context.Cause(ctx))
}

// checkEffect refuses to vary what could not change the result.
func (r Results) checkEffect(runs []model.Params) error {
	for _, v := range r.Varied {
		if !slices.ContainsFunc(runs, func(p model.Params) bool { return v.Applies(p, r.Traits) }) {
			if !v.Simulation {
				return fmt.Errorf("varying %s would change nothing on %s with these settings; it is %s", v.Name, r.Input, v.Help)
			}
			return fmt.Errorf("%s holds measurements, so varying %s would change nothing; it applies to a network or a sample", r.Input, v.Name)
		}
	}
	return nil
}

// learnAll calls finish, from any goroutine, for each run that ends before ctx.
func learnAll(ctx context.Context, source *run.Source, runs []model.Params, validate bool, finish func(int, Row)) {
	var mu sync.Mutex
	done := 0
	count := func(more int) {
		mu.Lock()
		defer mu.Unlock()
		done += more
		progress.Step(ctx, fmt.Sprintf("%d of %d runs done", done, len(runs)))
		progress.Report(ctx, done, len(runs))
	}
	count(0)

	queue := make(chan int, len(runs))
	for _, i := range schedule(runs) {
		queue <- i
	}
	close(queue)
	var running sync.WaitGroup
	for range workers(source.Nodes(), runs) {
		running.Go(func() {
			for i := range queue {
				if ctx.Err() != nil {
					return
				}
				if row := learn(progress.With(ctx, nil), source, runs[i], validate); row.Err == nil || ctx.Err() == nil {
					finish(i, row)
					count(1)
				}
			}
		})
	}
	running.Wait()
}

func learn(ctx context.Context, source *run.Source, p model.Params, validate bool) (row Row) {
	defer func() {
		if cause := recover(); cause != nil {
			row = Row{Params: p, Err: memory.AsError(cause)}
		}
	}()
	problem, err := source.Problem(ctx, p)
	if err != nil {
		return Row{Params: p, Err: err}
	}
	result, err := problem.Finish(ctx, p)
	if err == nil {
		err = problem.Judge(ctx, p, result, run.Checks{Scores: true, Validation: validate || problem.NeedsValidation()})
	}
	if err != nil {
		return Row{Params: p, Err: err}
	}
	report := *result.Report
	report.History, report.Estimates = nil, nil
	return Row{Params: p, Report: &report}
}

// schedule orders the runs so that those with the same measurements come
// together, and among them those with the same k. Each simulation and each
// neighbour search is then done once, however few the source can remember.
func schedule(runs []model.Params) []int {
	order := make([]int, len(runs))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		a, b := runs[i], runs[j]
		return cmp.Or(
			cmp.Compare(a.M, b.M), cmp.Compare(a.Noise, b.Noise), cmp.Compare(a.Excitation, b.Excitation),
			cmp.Compare(a.Driven, b.Driven),
			cmp.Compare(a.Keep, b.Keep), cmp.Compare(a.Seed, b.Seed), cmp.Compare(a.Prepare, b.Prepare), cmp.Compare(a.K, b.K))
	})
	return order
}

// workers returns how many runs to do at once: one for each core, as far as
// their estimated memory fits in the budget. A large run uses all the cores by
// itself.
func workers(nodes int, runs []model.Params) int {
	const (
		budget  = 2 << 30 // bytes
		scoring = 300     // numbers for each node, mostly the basis for 50 eigenvalues
	)
	var largest float64
	for _, p := range runs {
		numbers := scoring + 3*float64(p.M) + 8*float64(p.K) + 6*float64(p.R)
		if p.Refine != model.RefineNone {
			numbers *= 2
		}
		largest = max(largest, 8*float64(nodes)*numbers)
	}
	return max(1, min(runtime.GOMAXPROCS(0), len(runs), int(min(budget, memory.Free())/max(1, largest))))
}
