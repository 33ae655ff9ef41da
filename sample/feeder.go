package sample

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/sglab/sglab/model"
)

// A day of readings on a feeder, taken as one balanced phase.
const (
	feederReadings = 144  // one every ten minutes
	supplyVolts    = 230  // at the substation
	worstDrop      = 0.05 // of the supply, at the far end at the evening peak
)

// A radialFeeder is a tree whose nodes come after their parents. Node 0 is the substation.
type radialFeeder struct {
	parent    []int
	impedance []complex128 // of the line to each node's parent, in ohms
	positions []model.Point
}

// feeder returns what the meters on a radial AC feeder read in a day: the size of
// each voltage, and for currents the real power over it. The substation takes the
// balance. Like real readings, these fit no resistor network exactly.
func feeder(nodes int) model.Input {
	f, load := loadedFeeder(nodes)
	m := &model.Measurements{X: model.NewMatrix(nodes, feederReadings), Y: model.NewMatrix(nodes, feederReadings)}
	for t, power := range load {
		for i, v := range f.powerFlow(power, 10) {
			m.X.Row(i)[t] = cmplx.Abs(v)
			drawn := real(power[i]) / cmplx.Abs(v)
			m.Y.Row(i)[t] -= drawn
			m.Y.Row(0)[t] += drawn
		}
	}
	m.Names, m.Positions = []string{"substation"}, f.positions
	for i := 1; i < nodes; i++ {
		m.Names = append(m.Names, fmt.Sprint("meter", i))
	}
	return model.Input{Measurements: m}
}

// loadedFeeder returns a feeder, and the complex power that each node draws at each time.
func loadedFeeder(nodes int) (radialFeeder, [][]complex128) {
	random := rand.New(rand.NewPCG(0x666565646572, uint64(nodes)))
	f := growFeeder(nodes, random)
	load := make([][]complex128, feederReadings)
	for t := range load {
		load[t] = make([]complex128, nodes)
	}
	for i := 1; i < nodes; i++ {
		watts, tanPhi, own := 500+1500*random.Float64(), 0.2+0.2*random.Float64(), 0.0
		for t := range load {
			hour := 24 * float64(t) / feederReadings
			daily := 0.5 + 0.5*math.Exp(-(hour-8)*(hour-8)/4) + math.Exp(-(hour-19)*(hour-19)/6)
			own = 0.6*own + 0.3*random.NormFloat64()
			load[t][i] = complex(watts*daily*math.Exp(own), 0) * complex(1, tanPhi)
		}
	}
	// The lines are sized for their load.
	var drop float64
	for _, v := range f.powerFlow(load[feederReadings*19/24], 1) {
		drop = max(drop, supplyVolts-real(v))
	}
	for i := range f.impedance {
		f.impedance[i] *= complex(worstDrop*supplyVolts/drop, 0)
	}
	return f, load
}

// growFeeder lays streets of a few meters each. A street turns off an earlier one.
func growFeeder(nodes int, random *rand.Rand) radialFeeder {
	f := radialFeeder{[]int{-1}, []complex128{0}, []model.Point{{}}}
	heading := []float64{0}
	for up, turn := 0, 0.0; len(f.parent) < nodes; {
		for range min(4+random.IntN(6), nodes-len(f.parent)) {
			length, angle, from := 0.5+random.Float64(), heading[up]+turn+0.15*random.NormFloat64(), f.positions[up]
			f.parent, heading = append(f.parent, up), append(heading, angle)
			f.impedance = append(f.impedance, complex(length, length*(0.2+0.3*random.Float64())))
			f.positions = append(f.positions, model.Point{X: from.X + length*math.Cos(angle), Y: from.Y + length*math.Sin(angle)})
			up, turn = len(f.parent)-1, 0
		}
		up, turn = random.IntN(len(f.parent)), math.Pi/2*float64(1-2*random.IntN(2))
	}
	return f
}

// powerFlow returns the voltages under a load, after so many backward and forward
// sweeps (Shirmohammadi and others, 1988).
func (f radialFeeder) powerFlow(load []complex128, sweeps int) []complex128 {
	volts, flow := make([]complex128, len(load)), make([]complex128, len(load))
	for i := range volts {
		volts[i] = supplyVolts
	}
	for range sweeps {
		clear(flow)
		for i := len(load) - 1; i > 0; i-- {
			flow[i] += cmplx.Conj(load[i] / volts[i])
			flow[f.parent[i]] += flow[i]
		}
		for i := 1; i < len(load); i++ {
			volts[i] = volts[f.parent[i]] - f.impedance[i]*flow[i]
		}
	}
	return volts
}
