// Package parquet reads the flat columns of an Apache Parquet file.
package parquet

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/table"
)

// Is reports whether a file that starts with head is in the format.
func Is(head []byte) bool {
	const magic = "PAR1"
	return len(head) > len(magic) && string(head[:len(magic)]) == magic && head[len(magic)] < ' ' && !slices.Contains([]byte("\t\r\n"), head[len(magic)])
}

// Read returns the columns of a file of the given size, with pandas' index
// first. They may unpack to at most limit bytes.
func Read(ctx context.Context, r io.ReaderAt, size, limit int64) (columns []table.Series, err error) {
	defer func() {
		if cause := recover(); cause != nil { // the library trusts the file in places
			columns, err = nil, damaged(cause)
		}
	}()
	file, err := parquet.OpenFile(r, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, damaged(err)
	}
	if err := checkSize(file, limit); err != nil {
		return nil, err
	}
	var nested []string
	for _, column := range indexFirst(file) {
		if !column.Leaf() || column.Repeated() {
			nested = append(nested, note.Quote(column.Name()))
			continue
		}
		series, err := readColumn(ctx, file, column, &limit)
		if err != nil {
			return nil, fmt.Errorf("column %s: %w", note.Quote(column.Name()), err)
		}
		if strings.HasPrefix(series.Heading, "__index_level_") {
			series.Heading = ""
		}
		columns = append(columns, series)
	}
	if nested != nil {
		return nil, fmt.Errorf("the columns %s hold lists or structs; save one value to a cell", note.Some(nested))
	}
	return columns, nil
}

// damaged quotes its cause, which may repeat bytes of the file.
func damaged(cause any) error {
	return fmt.Errorf("the Parquet file is cut short or damaged: %.120q", fmt.Sprint(cause))
}

// indexFirst orders the columns as pandas does in a CSV file. Here it saves its index last.
func indexFirst(file *parquet.File) []*parquet.Column {
	var pandas struct {
		Index []any `json:"index_columns"` // names, or descriptions of ranges
	}
	if metadata, ok := file.Lookup("pandas"); ok {
		_ = json.Unmarshal([]byte(metadata), &pandas) // without it, the order stays
	}
	var index, rest []*parquet.Column
	for _, column := range file.Root().Columns() {
		if slices.Contains(pandas.Index, any(column.Name())) {
			index = append(index, column)
		} else {
			rest = append(rest, column)
		}
	}
	return append(index, rest...)
}

// readColumn takes the bytes of the text that it reads from the budget.
func readColumn(ctx context.Context, file *parquet.File, column *parquet.Column, budget *int64) (table.Series, error) {
	cells := newCells(column, int(file.NumRows()))
	const batchSize = 1024
	batch, count := make([]parquet.Value, min(batchSize, file.NumRows()+1)), int64(0)
	pages := column.Pages()
	defer pages.Close()
	for ctx.Err() == nil {
		page, err := pages.ReadPage()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return table.Series{}, damaged(err)
		}
		for values := page.Values(); err == nil; {
			var n int
			n, err = values.ReadValues(batch)
			for _, value := range batch[:n] {
				*budget -= int64(cells.add(value))
				if *budget < 0 {
					return table.Series{}, errTooLarge
				}
			}
			count += int64(n)
			if n == 0 && err == nil {
				err = io.ErrNoProgress
			}
		}
		parquet.Release(page)
		if !errors.Is(err, io.EOF) {
			return table.Series{}, damaged(err)
		}
	}
	if count != file.NumRows() {
		return table.Series{}, damaged(fmt.Sprintf("%d values in %d rows", count, file.NumRows()))
	}
	return cells.Series, nil
}
