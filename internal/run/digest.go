package run

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"math"

	"github.com/sglab/sglab/internal/support/atomicfile"
	"github.com/sglab/sglab/model"
)

// Digest identifies the source's data as they were read, with the truth. Sources
// with the same digest give the same results, whatever their files are called.
// Stored runs are found by it, so what it covers must not change.
func (s *Source) Digest(ctx context.Context) (string, error) {
	hash := sha256.New()
	err := atomicfile.Buffered(ctx, hash, func(w io.Writer) error {
		d := digester{bufio.NewWriter(w)}
		d.graph(s.network)
		if s.truth != s.network {
			d.graph(s.truth)
		}
		if m := s.measured; m != nil {
			d.matrix(m.X)
			d.matrix(m.Y)
			d.nodes(m.NodeInfo)
		}
		return d.Flush()
	})
	return hex.EncodeToString(hash.Sum(nil)[:16]), err
}

// A digester writes each list after its length, so that no two inputs give the same bytes.
type digester struct{ *bufio.Writer }

func (d digester) word(v uint64) {
	_, _ = d.Write(binary.LittleEndian.AppendUint64(d.AvailableBuffer(), v)) // Flush reports any error
}

func (d digester) graph(g *model.Graph) {
	if g == nil {
		d.word(0)
		return
	}
	d.word(uint64(g.Nodes))
	d.word(uint64(len(g.Edges)))
	for _, e := range g.Edges {
		d.word(uint64(e.S)<<32 | uint64(e.T))
		d.word(math.Float64bits(e.W))
	}
	d.nodes(g.NodeInfo)
}

func (d digester) matrix(m model.Matrix) {
	d.word(uint64(m.Rows))
	d.word(uint64(m.Cols))
	for _, v := range m.Data {
		d.word(math.Float64bits(v))
	}
}

func (d digester) nodes(info model.NodeInfo) {
	fmt.Fprint(d, info.Ground)
	for _, texts := range [][]string{info.Names, info.Labels} {
		d.word(uint64(len(texts)))
		for _, text := range texts {
			d.word(uint64(len(text)))
			_, _ = d.WriteString(text)
		}
	}
}
