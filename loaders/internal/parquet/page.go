package parquet

import (
	"bytes"
	"io"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

// checkPage refuses a page that unpacks to more than its header declares, or not
// at all. The library would grow its buffer for either without a limit.
func checkPage(file io.ReaderAt, start int64, header format.PageHeader, codec format.CompressionCodec) error {
	packed, declared := int64(header.CompressedPageSize), int64(header.UncompressedPageSize)
	if header.Type == format.DataPageV2 {
		v2 := header.DataPageHeaderV2.V
		if v2.IsCompressed.Valid && !v2.IsCompressed.V {
			return nil
		}
		levels := int64(v2.RepetitionLevelsByteLength) + int64(v2.DefinitionLevelsByteLength) // which are not packed
		start, packed, declared = start+levels, packed-levels, declared-levels
		if min(levels, packed, declared) < 0 {
			return damaged("a page's levels do not fit it")
		}
	}
	if packed == 0 || codec == format.Uncompressed {
		return nil
	}
	page := make([]byte, packed)
	if _, err := file.ReadAt(page, start); err != nil {
		return damaged(err)
	}
	size, err := unpackedSize(page, codec, declared+1)
	switch {
	case err != nil:
		return damaged(err)
	case size > declared:
		return damaged("a page unpacks to more than it declares")
	}
	return nil
}

// unpackedSize may stop counting at the limit.
func unpackedSize(page []byte, codec format.CompressionCodec, limit int64) (int64, error) {
	count := func(r io.Reader) (int64, error) { return io.Copy(io.Discard, io.LimitReader(r, limit)) }
	switch codec {
	case format.Snappy:
		size, err := snappy.DecodedLen(page)
		return int64(size), err
	case format.Lz4Raw:
		size, err := lz4.UncompressBlock(page, make([]byte, limit))
		return int64(size), err
	case format.Brotli:
		return count(brotli.NewReader(bytes.NewReader(page)))
	case format.Gzip:
		r, err := gzip.NewReader(bytes.NewReader(page))
		if err != nil {
			return 0, err
		}
		return count(r)
	case format.Zstd:
		r, err := zstd.NewReader(bytes.NewReader(page), zstd.WithDecoderConcurrency(1))
		if err != nil {
			return 0, err
		}
		defer r.Close()
		return count(r)
	}
	return 0, nil // the library refuses the other codecs
}
