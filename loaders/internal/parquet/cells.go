package parquet

import (
	"bytes"
	"encoding/hex"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/table"
)

// cells collects the values of a column, by one of its two functions.
type cells struct {
	table.Series
	number func(parquet.Value) float64
	text   func(parquet.Value) string
}

const timeLayout = "2006-01-02 15:04:05.999999999"

func newCells(column *parquet.Column, rows int) *cells {
	c := &cells{Series: table.Series{Heading: strings.ToValidUTF8(column.Name(), "\uFFFD")}}
	var logical format.LogicalTypeValue
	if t := column.Type().LogicalType(); t != nil {
		logical = t.Value
	}
	c.number, c.text = byLogicalType(logical)
	if c.number == nil && c.text == nil {
		c.number, c.text = byKind(column.Type().Kind(), logical)
	}
	if c.number != nil {
		c.Numbers = make([]float64, 0, rows)
	}
	return c
}

func byLogicalType(logical format.LogicalTypeValue) (number func(parquet.Value) float64, text func(parquet.Value) string) {
	switch t := logical.(type) {
	case *format.TimestampType:
		return nil, func(v parquet.Value) string { return sinceEpoch(v.Int64(), t.Unit).Format(timeLayout) }
	case *format.TimeType:
		return nil, func(v parquet.Value) string { return sinceEpoch(whole(v), t.Unit).Format("15:04:05.999999999") }
	case *format.DateType:
		return nil, func(v parquet.Value) string {
			return time.Unix(0, 0).UTC().AddDate(0, 0, int(v.Int32())).Format(time.DateOnly)
		}
	case *format.UUIDType:
		return nil, func(v parquet.Value) string { return hex.EncodeToString(v.ByteArray()) }
	case *format.DecimalType:
		return func(v parquet.Value) float64 { return unscaled(v) / math.Pow10(int(t.Scale)) }, nil
	case *format.Float16Type:
		return func(v parquet.Value) float64 {
			value := []float64{math.NaN()}
			_ = array.Type{Kind: 'f', Size: 2}.Read(bytes.NewReader(v.ByteArray()), value) // a short one stays a gap
			return value[0]
		}, nil
	}
	return nil, nil
}

func byKind(kind parquet.Kind, logical format.LogicalTypeValue) (number func(parquet.Value) float64, text func(parquet.Value) string) {
	integer, _ := logical.(*format.IntType)
	unsigned := integer != nil && !integer.IsSigned
	switch {
	case kind == parquet.Double:
		return parquet.Value.Double, nil
	case kind == parquet.Float:
		return func(v parquet.Value) float64 { return float64(v.Float()) }, nil
	case kind == parquet.Int32 && unsigned:
		return func(v parquet.Value) float64 { return float64(v.Uint32()) }, nil
	case kind == parquet.Int32 || kind == parquet.Boolean:
		return func(v parquet.Value) float64 { return float64(v.Int32()) }, nil
	case kind == parquet.Int64 && unsigned: // as text, since a float64 would round a large id
		return nil, func(v parquet.Value) string { return strconv.FormatUint(v.Uint64(), 10) }
	case kind == parquet.Int64:
		return nil, func(v parquet.Value) string { return strconv.FormatInt(v.Int64(), 10) }
	case kind == parquet.Int96:
		return nil, julianTime
	}
	return nil, func(v parquet.Value) string { return strings.ToValidUTF8(string(v.ByteArray()), "\uFFFD") }
}

// add appends a value, and returns the bytes of text that it took.
func (c *cells) add(v parquet.Value) int {
	var text string
	switch {
	case c.number != nil && v.IsNull():
		c.Numbers = append(c.Numbers, math.NaN())
	case c.number != nil:
		c.Numbers = append(c.Numbers, c.number(v))
	case v.IsNull():
		c.Text = append(c.Text, "")
	default:
		text = c.text(v)
		c.Text = append(c.Text, text)
	}
	return len(text)
}

func whole(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

// unscaled returns the digits of a decimal, whose bytes are in two's complement.
func unscaled(v parquet.Value) float64 {
	if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
		return float64(whole(v))
	}
	raw := v.ByteArray()
	n := new(big.Int).SetBytes(raw)
	if len(raw) > 0 && int8(raw[0]) < 0 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
	}
	value, _ := n.Float64()
	return value
}

func sinceEpoch(ticks int64, unit format.TimeUnit) time.Time {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.UnixMilli(ticks).UTC()
	case *format.MicroSeconds:
		return time.UnixMicro(ticks).UTC()
	}
	return time.Unix(0, ticks).UTC()
}

// julianTime reads the timestamps of Spark and Impala: nanoseconds, and then a Julian day.
func julianTime(v parquet.Value) string {
	const julianEpoch = 2440588 // 1 January 1970
	words := v.Int96()
	return time.Unix(0, int64(words[1])<<32|int64(words[0])).UTC().AddDate(0, 0, int(words[2])-julianEpoch).Format(timeLayout)
}
