package loaders_test

import (
	"errors"
	"path/filepath"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

type sheet struct {
	name string
	rows [][]any
}

func workbook(t *testing.T, sheets ...sheet) string {
	t.Helper()
	book := excelize.NewFile()
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	rounded, err := book.NewStyle(&excelize.Style{NumFmt: 1})
	check(err)
	for _, s := range sheets {
		_, err := book.NewSheet(s.name)
		check(err)
		for i, row := range s.rows {
			corner, _ := excelize.CoordinatesToCellName(2, i+2)
			check(book.SetSheetRow(s.name, corner, &row))
		}
		check(book.SetColStyle(s.name, "C", rounded))
	}
	path := filepath.Join(t.TempDir(), "book.xlsx")
	check(book.SaveAs(path))
	return path
}

func TestWorkbooks(t *testing.T) {
	day := func(n int) time.Time { return time.Date(2024, 1, n, 0, 0, 0, 0, time.UTC) }
	about := sheet{"About", [][]any{{"Exported on 2024-05-06"}, {"Site", "North"}, {"By", "the night shift"}}}
	voltages := [][]any{{"Bench test"}, {"node", "p", "q"}, {"a", 1.25, 2}, {}, {"b \"c\"", "3,5", 4}}
	currents := [][]any{{"node", "p", "q"}, {"b \"c\"", -1, -2}, {"a", 1, 2}}
	const both = `a[1.25 2]|[1 2] b "c"[3.5 4]|[-1 -2]`

	reading{want: `a[1.25 2] b "c"[3.5 4]`, note: `sheet "Data"`}.check(t, workbook(t, about, sheet{"Data", voltages}))
	reading{want: both}.check(t, workbook(t, sheet{"Y", currents}, sheet{"X", voltages}))
	reading{want: both}.check(t, workbook(t, sheet{"Currents (A)", currents}, sheet{"Voltages", voltages}))
	two := workbook(t, sheet{"In", voltages}, sheet{"Out", currents})
	reading{refusal: `"In", "Out"; choose one with --var`}.check(t, two)
	reading{options: options{Var: "In,Out"}, want: both}.check(t, two)
	reading{options: options{Var: "W"}, refusal: `no sheet "W"`}.check(t, two)
	reading{want: "a[1.5 5] b[2 6]", note: "dropped 1"}.check(t, workbook(t, sheet{"Log", [][]any{{"when", "a", "b"}, {day(1), 1.5, 2}, {day(2), 3}, {day(3), 5, 6}}}))
	reading{want: "#1[1.5] b[2] #3[4]"}.check(t, workbook(t, sheet{"Data", [][]any{{"# gain", 2}, {"#1", 1.5}, {"b", 2}, {"#3", 4}}}))
	reading{want: "2: a-b=0.5"}.check(t, workbook(t, sheet{"Edges", [][]any{{"from", "to", "ohms"}, {"a", "b", 2}}}))
	reading{refusal: `row 3, column 4: "x" is not a number`}.check(t, workbook(t, sheet{"Data", [][]any{{1.5, 2, 3}, {4, 5, "x"}, {6, 7, 8}}}))
}

func TestDatesHoweverTheyAreShown(t *testing.T) {
	const timed, plain = "[1.5 3] [2 4]", "[45300 1.5 2] [45331 3 4]"
	for format, want := range map[string]string{
		"mmmm": timed, "yyyy": timed, "dd.mm.": timed, "[$-407]m/d": timed, "mm:ss.00": timed, "h AM/PM": timed,
		`0" days"`: plain, "[Red]0.0": plain, `0\m`: plain, "General": plain,
	} {
		path := workbook(t, sheet{"Log", [][]any{{45300, 1.5, 2}, {45331, 3, 4}}})
		book, err := excelize.OpenFile(path)
		if err != nil {
			t.Fatal(err)
		}
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		if err := errors.Join(err, book.SetCellStyle("Log", "B2", "B3", style), book.Save()); err != nil {
			t.Fatal(err)
		}
		t.Run(format, func(t *testing.T) { reading{want: want}.check(t, path) })
	}
}
