package drawing

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/model"
)

// An alignment finds the rotation or reflection that brings a drawing closest
// to some others: the orthogonal Procrustes problem. Eigenvectors have no sign,
// and those of close eigenvalues mix freely, so without it the picture would
// flip and spin. It holds the sum of the cross-covariances.
type alignment struct{ xx, xy, yx, yy float64 }

// pull adds a target for points, which must be centred. Targets count by their
// weight, whatever their size.
func (a *alignment) pull(points, target []model.Point, weight float64) {
	centre := centroid(target)
	var sum alignment
	var size float64
	for i, p := range points {
		x, y := target[i].X-centre.X, target[i].Y-centre.Y
		sum.xx, sum.xy, sum.yx, sum.yy = sum.xx+p.X*x, sum.xy+p.X*y, sum.yx+p.Y*x, sum.yy+p.Y*y
		size += x*x + y*y
	}
	if size > 0 && !math.IsInf(size, 0) {
		weight /= math.Sqrt(size)
		a.xx, a.xy, a.yx, a.yy = a.xx+weight*sum.xx, a.xy+weight*sum.xy, a.yx+weight*sum.yx, a.yy+weight*sum.yy
	}
}

// turn moves the points into line.
func (a alignment) turn(points []model.Point) {
	mirror := 1.0
	if a.xx*a.yy < a.xy*a.yx {
		mirror = -1
	}
	sin, cos := math.Sincos(math.Atan2(a.xy-mirror*a.yx, a.xx+mirror*a.yy))
	for i, p := range points {
		points[i] = model.Point{X: cos*p.X - sin*mirror*p.Y, Y: sin*p.X + cos*mirror*p.Y}
	}
}

// aligned returns a copy of the points, centred and turned to match a target.
func aligned(points, target []model.Point) []model.Point {
	middle, turned := centroid(points), make([]model.Point, len(points))
	for i, p := range points {
		turned[i] = model.Point{X: p.X - middle.X, Y: p.Y - middle.Y}
	}
	var fit alignment
	fit.pull(turned, target, 1)
	fit.turn(turned)
	return turned
}

func centroid(points []model.Point) (c model.Point) {
	for _, p := range points {
		c.X, c.Y = c.X+p.X/float64(len(points)), c.Y+p.Y/float64(len(points))
	}
	return c
}

// Anchor returns the layout that all drawings of some data lean towards, so
// that they face the same way in every run. It is the real positions or else
// the voltages' two principal components, which are close to the true (u₂, u₃).
func Anchor(data model.Measurements) []model.Point {
	if positions := Positions(data.NodeInfo); positions != nil {
		return positions
	}
	x := mat.NewDense(data.X.Rows, data.X.Cols, data.X.Data)
	random := rand.New(rand.NewPCG(1, 2))
	components := model.NewMatrix(data.X.Rows, 2)
	var first []float64
	for c := range components.Cols {
		u, v := mat.NewVecDense(data.X.Rows, nil), mat.NewVecDense(data.X.Cols, nil)
		for i := range v.Len() {
			v.SetVec(i, random.NormFloat64())
		}
		for range 8 { // power iteration: a rough answer is enough
			u.MulVec(x, v)
			values := u.RawVector().Data
			floats.AddConst(-floats.Sum(values)/float64(len(values)), values)
			if first != nil {
				floats.AddScaled(values, -floats.Dot(values, first), first)
			}
			normalise(values)
			v.MulVec(x.T(), u)
			normalise(v.RawVector().Data)
		}
		first = u.RawVector().Data
		for i, value := range first {
			components.Row(i)[c] = value
		}
	}
	return plane(components)
}

func normalise(v []float64) {
	if length := floats.Norm(v, 2); length > 1e-300 {
		floats.Scale(1/length, v)
	}
}
