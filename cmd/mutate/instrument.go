package main

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strconv"
	"strings"
)

// site is one mutant: a place in a core, and what is changed there.
type site struct {
	// Switch is the value of MUTANT that turns it on.
	Switch int
	File   string
	Line   int
	Change string
}

// edit replaces some bytes of the source. Where several meet, rank keeps their brackets nested.
type edit struct {
	from, to, rank int
	text           string
}

// instrumenter writes a switch for each mutant into one file.
type instrumenter struct {
	name, source string
	file         *token.File
	sites        []site
	edits        []edit
}

var comparisons = map[token.Token]struct{ function, becomes string }{
	token.LSS: {"Less", "<="}, token.GTR: {"Greater", ">="}, token.LEQ: {"AtMost", "<"}, token.GEQ: {"AtLeast", ">"},
}

// onlyForPeople names the functions whose results no protocol step depends on.
var onlyForPeople = []string{"Status", "String", "Notef", "describe", "print"}

// instrument returns a file's source with switches, and the known sites with its own added.
func instrument(name, source string, known []site) (string, []site, error) {
	files := token.NewFileSet()
	tree, err := parser.ParseFile(files, name, source, 0)
	if err != nil {
		return "", nil, err
	}
	in := &instrumenter{name: name, source: source, file: files.File(tree.Pos()), sites: known}
	for _, declaration := range tree.Decls {
		if function, is := declaration.(*ast.FuncDecl); is && !slices.Contains(onlyForPeople, function.Name.Name) {
			ast.Inspect(function.Body, in.visit)
		}
	}
	if in.edits != nil {
		in.wrap(tree.Name, "", `; import "`+module+`/system/internal/mutation"`)
	}
	return in.rewritten(), in.sites, nil
}

func (in *instrumenter) visit(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.BlockStmt:
		in.dropEach(n.List)
	case *ast.CaseClause:
		in.dropEach(n.Body)
	case *ast.IfStmt:
		in.force(n.Cond, true, false)
	case *ast.SwitchStmt:
		in.forceCases(n)
	case *ast.BinaryExpr:
		in.changeOperation(n)
	case *ast.Ident:
		if n.Name == "true" || n.Name == "false" {
			in.wrap(n, fmt.Sprintf("(mutation.On(%d) != ", in.add(n, "negate %s")), ")")
		}
	case *ast.CallExpr:
		if slices.Contains([]string{"Majority", "len"}, calledName(n)) {
			in.shift(n)
		}
		return !slices.Contains(onlyForPeople, calledName(n))
	}
	return true
}

func calledName(call *ast.CallExpr) string {
	switch function := call.Fun.(type) {
	case *ast.Ident:
		return function.Name
	case *ast.SelectorExpr:
		return function.Sel.Name
	}
	return ""
}

func (in *instrumenter) dropEach(statements []ast.Stmt) {
	for _, statement := range statements {
		if isDroppable(statement) {
			in.wrap(statement, fmt.Sprintf("if !mutation.On(%d) { ", in.add(statement, "drop %s")), " }")
		}
	}
}

func isDroppable(statement ast.Stmt) bool {
	switch s := statement.(type) {
	case *ast.ExprStmt:
		call, isCall := s.X.(*ast.CallExpr)
		return isCall && !slices.Contains(onlyForPeople, calledName(call))
	case *ast.AssignStmt:
		return s.Tok != token.DEFINE
	case *ast.ReturnStmt:
		return s.Results == nil
	case *ast.IncDecStmt, *ast.BranchStmt:
		return true
	}
	return false
}

func (in *instrumenter) force(condition ast.Expr, values ...bool) {
	for _, value := range values {
		opening := map[bool]string{true: "(mutation.On(%d) || (", false: "(!mutation.On(%d) && ("}[value]
		in.wrap(condition, fmt.Sprintf(opening, in.add(condition, "take %s for "+strconv.FormatBool(value))), "))")
	}
}

func (in *instrumenter) forceCases(choice *ast.SwitchStmt) {
	for _, statement := range choice.Body.List {
		if clause, is := statement.(*ast.CaseClause); is && choice.Tag == nil && clause.List != nil {
			in.force(clause.List[0], false)
		}
	}
}

func (in *instrumenter) changeOperation(e *ast.BinaryExpr) {
	switch comparison, compares := comparisons[e.Op]; {
	case compares:
		in.wrap(e, fmt.Sprintf("mutation.%s(%d, ", comparison.function, in.add(e, "use "+comparison.becomes+" in %s")), ")")
		at := in.file.Offset(e.OpPos)
		in.edits = append(in.edits, edit{from: at, to: at + len(e.Op.String()), text: ","})
	case e.Op == token.LAND || e.Op == token.LOR:
		// The value that leaves the decision to the other side drops one guard.
		in.force(e.X, e.Op == token.LAND)
		in.force(e.Y, e.Op == token.LAND)
	case (e.Op == token.ADD || e.Op == token.SUB) && !strings.Contains(in.text(e), `"`):
		in.shift(e)
	}
}

func (in *instrumenter) shift(e ast.Expr) {
	up := in.add(e, "add 1 to %s")
	down := in.add(e, "take 1 from %s")
	in.wrap(e, fmt.Sprintf("mutation.Shift(%d, %d, ", up, down), ")")
}

func (in *instrumenter) text(node ast.Node) string {
	return in.source[in.file.Offset(node.Pos()):in.file.Offset(node.End())]
}

// add returns the new mutant's switch.
func (in *instrumenter) add(node ast.Node, change string) int {
	quoted := "`" + strings.Join(strings.Fields(in.text(node)), " ") + "`"
	in.sites = append(in.sites, site{Switch: len(in.sites) + 1, File: in.name, Line: in.file.Line(node.Pos()), Change: fmt.Sprintf(change, quoted)})
	return len(in.sites)
}

// wrap must be called for an outer node before an inner one.
func (in *instrumenter) wrap(node ast.Node, before, after string) {
	from, to, rank := in.file.Offset(node.Pos()), in.file.Offset(node.End()), len(in.edits)+1
	in.edits = append(in.edits, edit{from, from, rank, before}, edit{to, to, -rank, after})
}

func (in *instrumenter) rewritten() string {
	slices.SortFunc(in.edits, func(a, b edit) int { return cmp.Or(a.from-b.from, a.rank-b.rank) })
	var text strings.Builder
	done := 0
	for _, e := range in.edits {
		text.WriteString(in.source[done:e.from] + e.text)
		done = e.to
	}
	return text.String() + in.source[done:]
}
