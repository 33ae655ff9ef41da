package parquet

import (
	"bytes"
	"encoding/binary"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
)

func TestPageLargerThanDeclared(t *testing.T) {
	type row struct {
		A float64 `parquet:"a,plain"`
	}
	const rows, size = 4000, 8 * 4000
	declare := func(size int64) []byte { return binary.AppendVarint(nil, size) }
	for _, codec := range []compress.Codec{&parquet.Snappy, &parquet.Gzip, &parquet.Zstd, &parquet.Brotli, &parquet.Lz4Raw} {
		for _, version := range []int{1, 2} {
			var b bytes.Buffer
			if err := parquet.Write(&b, make([]row, rows), parquet.Compression(codec), parquet.DataPageVersion(version)); err != nil {
				t.Fatal(err)
			}
			read := func(file []byte) error {
				_, err := Read(t.Context(), bytes.NewReader(file), int64(len(file)), 1<<20)
				return err
			}
			if err := read(b.Bytes()); err != nil {
				t.Errorf("%v, version %d: %v", codec, version, err)
			}
			if err := read(bytes.Replace(b.Bytes(), declare(size), declare(size/2), 1)); err == nil || !strings.Contains(err.Error(), "damaged") {
				t.Errorf("%v, version %d: got %v for a page of twice its declared size", codec, version, err)
			}
		}
	}
}
