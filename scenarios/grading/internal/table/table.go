// Package table reads a CSV or .xlsx file as spreadsheets and gradebooks save it.
package table

import (
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// maxTitleLines may stand above the header.
const maxTitleLines = 20

var (
	// floated and grouped are what a data frame or a spreadsheet makes of an id.
	floated   = lazy.MustCompile(`^\d+(\.0|([.,]\d+)?[eE]\+\d+)$`)
	grouped   = lazy.MustCompile(`^[1-9]\d{0,2}([,. ]\d{3})+$`)
	protected = lazy.MustCompile(`^="(.*)"$`)
	inHeading = lazy.MustCompile(`[\s_-]+`)
)

// Key forgives what a spreadsheet or a file system does to a name.
func Key(name string) string {
	name = strings.Join(strings.Fields(strings.TrimPrefix(strings.TrimSpace(name), "'")), " ")
	return strings.ToLower(norm.NFC.String(ID(name)))
}

// ID gives digits back the form that they had before they were taken for a number.
func ID(cell string) string {
	folded := width.Fold.String(cell)
	whole, isWhole := number.Whole(folded)
	switch {
	case grouped.MatchString(folded):
		return strings.NewReplacer(",", "", ".", "", " ", "").Replace(folded)
	case isWhole && floated.MatchString(folded):
		return strconv.FormatInt(whole, 10)
	}
	return folded
}

// Header names the columns, in lower case and with single spaces.
type Header []string

// Has says whether there is a column with one of some names.
func (h Header) Has(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return slices.Contains(h, name) })
}

// Row is one that is not empty.
type Row struct {
	Header
	// DecimalComma is set where the comma does not separate cells.
	DecimalComma bool
	Line         int
	cells        []string
}

// Cell is that of the first of some columns that has a value. A mark for a missing value is none.
func (r Row) Cell(names ...string) string {
	for _, name := range names {
		cell := r.At(slices.Index(r.Header, name))
		if cell != "" {
			return cell
		}
	}
	return ""
}

// At is Cell for a column's place.
func (r Row) At(place int) string {
	if place < 0 || place >= len(r.cells) {
		return ""
	}
	cell := protected.ReplaceAllString(strings.TrimSpace(r.cells[place]), "$1")
	if slices.Contains([]string{"-", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "None", "NULL", "null"}, cell) {
		return ""
	}
	// Boneyard and spreadsheets write this in front of what could be taken for a formula.
	return strings.TrimPrefix(cell, "'")
}

// Number is Cell with a decimal point.
func (r Row) Number(names ...string) string {
	cell := r.Cell(names...)
	if r.DecimalComma && !strings.Contains(cell, ".") {
		return strings.Replace(cell, ",", ".", 1)
	}
	return cell
}

// Renamed has other names for the same columns.
func (r Row) Renamed(header Header) Row {
	r.Header = header
	return r
}

// Heading gives a column's name the form that it has in a Header.
func Heading(text string) string {
	return strings.Trim(inHeading.ReplaceAllString(Key(text), " "), " :")
}

// File is a table that has not been read as one yet.
type File struct {
	Name string
	Data []byte
}

// Open refuses a file that is too large to be a class's.
func Open(path string) (File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return File{}, textfile.Unreadable(path, err)
	}
	if !info.Mode().IsRegular() || info.Size() > maxBytes {
		_, err = textfile.ReadUpTo(path, maxBytes)
		return File{}, cmp.Or(err, textfile.Unreadable(path, errors.New("it is no regular file")))
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return File{}, textfile.Unreadable(path, err)
	}
	return File{Name: path, Data: data}, nil
}

// maxBytes is enough for ten thousand students.
const maxBytes = 2 << 20

// Read visits the rows below the first line that fits as a header. Without one it returns noHeader.
func (f File) Read(fits func(Header) bool, noHeader error, visit func(Row) error) error {
	file, err := f.text(fits)
	if err != nil {
		return err
	}
	var problems textfile.Problems
	reader, header, above := findHeader(file.Text, fits)
	if reader == nil {
		problems.Add(file, 1, noHeader)
	}
	for reader != nil && !problems.Full() {
		cells, err := reader.Read()
		var malformed *csv.ParseError
		if errors.Is(err, io.EOF) {
			break
		} else if errors.As(err, &malformed) {
			problems.Add(file, above+malformed.StartLine, textfile.Hintf("check its quotes", "%v", malformed.Err))
			continue
		}
		switch line, _ := reader.FieldPos(0); {
		case isBlank(cells):
		case !isBlank(cells[min(len(header), len(cells)):]):
			problems.Add(file, above+line, textfile.Hintf("put quotes around a cell with a comma", "the row has more cells than the header"))
		default:
			problems.Add(file, above+line, visit(Row{Header: header, DecimalComma: reader.Comma != ',', Line: above + line, cells: cells}))
		}
	}
	return problems.Err()
}

func isBlank(cells []string) bool {
	return strings.TrimSpace(strings.Join(cells, "")) == ""
}

// unquoted finds Excel's ="12" where it stands without the quotes that CSV demands around it.
var unquoted = lazy.MustCompile(`(?m)(^|[,;\t|])=("[^"\n]*")`)

// findHeader tries each line with each separator, since spreadsheets add titles and change commas.
func findHeader(text string, fits func(Header) bool) (reader *csv.Reader, header Header, above int) {
	text = unquoted.ReplaceAllString(text, "$1$2")
	for ; above < maxTitleLines && text != ""; above++ {
		var best Header
		for _, separator := range ",;\t|" {
			trial := csv.NewReader(strings.NewReader(text))
			trial.Comma, trial.FieldsPerRecord, trial.TrimLeadingSpace = separator, -1, separator != '\t'
			header, _ = trial.Read()
			for i, cell := range header {
				header[i] = Heading(cell)
			}
			if len(header) > len(best) && fits(header) {
				reader, best = trial, header
			}
		}
		if reader != nil {
			return reader, best, above
		}
		_, text, _ = strings.Cut(text, "\n")
	}
	return nil, nil, 0
}
