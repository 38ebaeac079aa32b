package table

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func rowsOf(data []byte) (string, error) {
	var rows []string
	err := File{Name: "t.xlsx", Data: data}.Read(func(h Header) bool { return h.Has("group") }, errors.New("no header"), func(row Row) error {
		rows = append(rows, strings.Join([]string{row.Cell("group"), row.Cell("id"), row.Number("mark"), row.Cell("time")}, "|"))
		return nil
	})
	return strings.Join(rows, "\n"), err
}

func TestAWorkbookIsReadByWhatItsCellsMean(t *testing.T) {
	book := excelize.NewFile()
	_, _ = book.NewSheet("Marks")
	format := func(cell, code string) {
		style, _ := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
		_ = book.SetCellStyle("Marks", cell, cell, style)
	}
	_ = book.SetSheetRow("Marks", "A1", &[]any{"The first project"})
	_ = book.SetSheetRow("Marks", "A3", &[]any{"Group", "ID", "Mark", "Time"})
	_ = book.SetSheetRow("Marks", "A4", &[]any{"g, 7", 42, 3.25, time.Date(2026, 5, 6, 23, 59, 0, 0, time.UTC)})
	_ = book.SetSheetRow("Marks", "A5", &[]any{nil, 123456789012, 0.875})
	_ = book.MergeCell("Marks", "A4", "A5")
	format("B4", "00000")
	format("C4", "0")
	format("C5", "0%")
	data, _ := book.WriteToBuffer()
	got, err := rowsOf(data.Bytes())
	if want := "g, 7|00042|3.25|2026-05-06 23:59:00\ng, 7|123456789012|87.5%|"; got != want || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAWrittenWorkbookHasNoFormulaAndABrokenOneSaysSo(t *testing.T) {
	var data strings.Builder
	_ = WriteWorkbook(&data, [][]string{{"group", "id"}, {"=1+1", "007"}})
	if got, err := rowsOf([]byte(data.String())); got != "=1+1|007||" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := rowsOf([]byte(data.String()[:200])); err == nil || !strings.Contains(err.Error(), "save it as .xlsx") {
		t.Errorf("got %v", err)
	}
}
