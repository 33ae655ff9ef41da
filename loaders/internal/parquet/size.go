package parquet

import (
	"bufio"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/model"
)

var errTooLarge = errors.New("the Parquet file unpacks to too much for its size; save it as .npz or .csv")

// checkSize goes through the headers of the pages, since the library allocates
// whatever they ask for.
func checkSize(file *parquet.File, limit int64) error {
	const valueSize = 8
	rows, columns := file.NumRows(), len(file.Root().Columns())
	if rows < 0 {
		return damaged("a negative number of rows")
	}
	if err := array.CheckDense(int(min(rows, model.MaxValues)), columns); err != nil {
		return err
	}
	var unpacked, values int64
	buffer := bufio.NewReaderSize(nil, headerBuffer)
	for _, group := range file.Metadata().RowGroups {
		for _, chunk := range group.Columns {
			start := chunk.MetaData.DataPageOffset
			if chunk.MetaData.DictionaryPageOffset != 0 {
				start = chunk.MetaData.DictionaryPageOffset
			}
			for end := start + chunk.MetaData.TotalCompressedSize; start < end; {
				header, size, err := pageHeader(buffer, io.NewSectionReader(file, start, end-start))
				start += size + int64(header.CompressedPageSize)
				count := max(header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues)
				if err != nil || min(header.CompressedPageSize, header.UncompressedPageSize) < 0 || start > min(end, file.Size()) {
					return damaged("a page does not fit its column")
				}
				unpacked += max(int64(header.UncompressedPageSize), valueSize*int64(header.DictionaryPageHeader.V.NumValues))
				values += int64(count)
				if max(unpacked, valueSize*values, valueSize*rows*int64(columns)) > limit {
					return errTooLarge
				}
				if err := checkPage(file, start-int64(header.CompressedPageSize), header, chunk.MetaData.Codec); err != nil {
					return err
				}
			}
		}
	}
	if values < rows*int64(columns) {
		return damaged("fewer values than rows")
	}
	return array.ReserveDense(int(rows), 2*columns) // the columns, and the table made of them
}

const headerBuffer = 256

// pageHeader returns the header that a section starts with, and its length.
func pageHeader(buffer *bufio.Reader, section *io.SectionReader) (header format.PageHeader, size int64, err error) {
	buffer.Reset(section)
	err = thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(buffer)).Decode(&header)
	read, _ := section.Seek(0, io.SeekCurrent)
	return header, read - int64(buffer.Buffered()), err
}
