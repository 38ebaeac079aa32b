package table

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	workbookMark    = "PK\x03\x04"
	oldWorkbookMark = "\xd0\xcf\x11\xe0"
	// These bound what a small workbook can unpack to.
	maxUnpackedBytes = 16 << 20
	maxRows          = 20_000
	maxColumns       = 200
	maxMergedCells   = 100_000
)

var (
	allDigits  = lazy.MustCompile(`^\d+$`)
	shownDate  = lazy.MustCompile(`^\pL*,? ?\d*[ ./-]*[\pL\d]+[ ./-]+\d+,?[ ./-]+\d+|\d:\d\d|^\d+[ -]\pL{3}`)
	errTooWide = errors.New("it has too many rows or columns")
)

// text gives a workbook's first sheet that fits as CSV, with each row on the line of its number.
func (f File) text(fits func(Header) bool) (*textfile.File, error) {
	if !bytes.HasPrefix(f.Data, []byte(workbookMark)) && !bytes.HasPrefix(f.Data, []byte(oldWorkbookMark)) {
		return textfile.DecodeUpTo(f.Name, f.Data, maxBytes)
	}
	file := &textfile.File{Name: f.Name}
	book, err := excelize.OpenReader(bytes.NewReader(f.Data), excelize.Options{UnzipSizeLimit: maxUnpackedBytes, UnzipXMLSizeLimit: maxUnpackedBytes})
	if err == nil {
		defer func() { _ = book.Close() }()
		file.Text, err = firstFittingSheet(book, fits)
	}
	if err != nil {
		cause := "this cannot be read as an .xlsx workbook: " + err.Error()
		return nil, textfile.Problems{{File: f.Name, Cause: cause, Hint: `save it as .xlsx without a password, or as "CSV UTF-8"`}}
	}
	return file, nil
}

func firstFittingSheet(book *excelize.File, fits func(Header) bool) (text string, err error) {
	for _, sheet := range book.GetSheetList() {
		text, err = sheetAsCSV(book, sheet)
		reader, _, _ := findHeader(text, fits)
		if err != nil || reader != nil {
			return text, err
		}
	}
	if book.SheetCount == 0 {
		return "", errors.New("it has no sheet")
	}
	return "", nil
}

func sheetAsCSV(book *excelize.File, sheet string) (string, error) {
	shown, err := cellsOf(book, sheet, false)
	stored, rawErr := cellsOf(book, sheet, true)
	if err != nil || rawErr != nil {
		return "", cmp.Or(err, rawErr)
	}
	for y, row := range stored {
		for x := range row {
			row[x] = strings.Join(strings.Fields(valueOf(row[x], Row{cells: shown[y]}.At(x))), " ")
		}
	}
	var text strings.Builder
	err = cmp.Or(fillMerged(book, sheet, stored), csv.NewWriter(&text).WriteAll(stored))
	return text.String(), err
}

func cellsOf(book *excelize.File, sheet string, asStored bool) (all [][]string, err error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	for size := 0; rows.Next(); {
		cells, err := rows.Columns(excelize.Options{RawCellValue: asStored})
		for _, cell := range cells {
			size += len(cell)
		}
		if len(cells) > maxColumns || len(all) >= maxRows && len(cells) > 0 || size > maxBytes {
			err = errTooWide
		}
		if err != nil {
			return nil, err
		}
		if len(all) < maxRows {
			all = append(all, cells)
		}
	}
	return all, rows.Error()
}

// valueOf keeps what a number's format means, and not how it rounds.
func valueOf(stored, shown string) string {
	const significant = 15
	number, err := strconv.ParseFloat(stored, 64)
	if err != nil || stored == shown {
		return stored
	}
	padded, _ := strconv.ParseFloat(shown, 64)
	moment, _ := excelize.ExcelDateToTime(number, false)
	switch {
	case strings.HasSuffix(shown, "%"):
		return strconv.FormatFloat(100*number, 'g', significant-1, 64) + "%"
	case shownDate.MatchString(shown):
		return strings.TrimSuffix(moment.Round(time.Second).Format(time.DateTime), " 00:00:00")
	case allDigits.MatchString(shown) && padded == number:
		return shown
	}
	number, _ = strconv.ParseFloat(strconv.FormatFloat(number, 'g', significant, 64), 64)
	return strconv.FormatFloat(number, 'f', -1, 64)
}

// fillMerged repeats a cell that spans several rows, such as a group's name beside its members.
func fillMerged(book *excelize.File, sheet string, rows [][]string) error {
	merged, err := book.GetMergeCells(sheet, true)
	left := maxMergedCells
	for _, cell := range merged {
		column, top, _ := excelize.CellNameToCoordinates(cell.GetStartAxis())
		_, bottom, _ := excelize.CellNameToCoordinates(cell.GetEndAxis())
		for y := top; y < min(bottom, len(rows)) && top > 0 && column <= len(rows[top-1]) && left > 0; y++ {
			rows[y] = append(rows[y], make([]string, max(0, column-len(rows[y])))...)
			rows[y][column-1] = rows[top-1][column-1]
			left--
		}
	}
	return err
}

// WriteWorkbook writes every cell as text, so that none is a formula.
func WriteWorkbook(w io.Writer, rows [][]string) (err error) {
	const sheet, width = "Sheet1", 24
	book := excelize.NewFile()
	for y, row := range rows {
		for x, cell := range row {
			name, _ := excelize.CoordinatesToCellName(x+1, y+1)
			if cell != "" {
				err = cmp.Or(err, book.SetCellStr(sheet, name, cell))
			}
		}
	}
	return cmp.Or(err, book.SetColWidth(sheet, "A", "Z", width), book.Write(w))
}
