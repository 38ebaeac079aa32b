package script

import (
	"fmt"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// These hold for the top level, and for each call from Boneyard.
const (
	maxSteps = 1_000_000
	// maxItems counts the characters and the items of all strings and lists that are made.
	maxItems = 4_000_000
)

// Starlark has no limit on memory. So the syntax tree gets these calls, whose names no script can write, wherever a
// value can grow by more than one item in one step.
const (
	meterOperand = "$operand"
	meterAddend  = "$addend"
	meterResult  = "$result"
)

// budget is the number of items that a thread may still make.
type budget struct {
	left int
}

func newThread() *starlark.Thread {
	thread := &starlark.Thread{Print: func(*starlark.Thread, string) {}}
	thread.SetMaxExecutionSteps(maxSteps)
	thread.OnMaxSteps = func(t *starlark.Thread) { t.Cancel(fmt.Sprintf("the script has taken more than %d steps", maxSteps)) }
	thread.SetLocal(meterResult, &budget{left: maxItems})
	return thread
}

func budgetOf(thread *starlark.Thread) *budget {
	b, _ := thread.Local(meterResult).(*budget)
	return b
}

func (b *budget) spend(items float64) error {
	if items > float64(b.left) {
		return fmt.Errorf("the script has made more than %d items or characters", maxItems)
	}
	b.left -= int(items)
	return nil
}

// sizeOf counts a large number by its bytes, and a tuple with its items, which % puts into one text.
func sizeOf(value starlark.Value) float64 {
	number, isNumber := value.(starlark.Int)
	if isNumber {
		return float64(number.BigInt().BitLen() / 8)
	}
	size := float64(max(0, starlark.Len(value)))
	formatted, _ := value.(starlark.Tuple)
	for _, item := range formatted {
		size += float64(max(0, starlark.Len(item)))
	}
	return size
}

func meter(file *syntax.File) {
	var nodes []syntax.Node
	syntax.Walk(file, func(node syntax.Node) bool {
		nodes = append(nodes, node)
		return true
	})
	for _, node := range nodes {
		switch n := node.(type) {
		case *syntax.BinaryExpr:
			if n.Op == syntax.PLUS || n.Op == syntax.STAR {
				n.Y = metered(meterOperand, n.Y)
			}
			if n.Op == syntax.PERCENT {
				n.Y = metered(meterResult, n.Y)
			}
		case *syntax.AssignStmt:
			name := map[syntax.Token]string{syntax.PLUS_EQ: meterAddend, syntax.STAR_EQ: meterOperand}[n.Op]
			if name != "" {
				n.RHS = metered(name, n.RHS)
			}
		case *syntax.CallExpr:
			meterArguments(n)
			*n = *metered(meterResult, new(*n))
		}
	}
}

// meterArguments is for the methods that copy their arguments, and return nothing.
func meterArguments(call *syntax.CallExpr) {
	method, isMethod := call.Fn.(*syntax.DotExpr)
	if isMethod && method.Name.Name == "extend" && len(call.Args) == 1 {
		call.Args = []syntax.Expr{metered(meterResult, call.Args[0])}
	}
}

func metered(name string, inner syntax.Expr) *syntax.CallExpr {
	start, end := inner.Span()
	return &syntax.CallExpr{Fn: &syntax.Ident{NamePos: start, Name: name}, Lparen: start, Args: []syntax.Expr{inner}, Rparen: end}
}

func meters() starlark.StringDict {
	define := func(name string, pass func(*budget, starlark.Value) (starlark.Value, error)) starlark.Value {
		return starlark.NewBuiltin(name, func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			return pass(budgetOf(thread), args[0])
		})
	}
	return starlark.StringDict{
		meterResult:  define(meterResult, func(b *budget, value starlark.Value) (starlark.Value, error) { return value, b.spend(sizeOf(value)) }),
		meterOperand: define(meterOperand, func(b *budget, value starlark.Value) (starlark.Value, error) { return operand{value, b}, nil }),
		meterAddend: define(meterAddend, func(b *budget, value starlark.Value) (starlark.Value, error) {
			// A list grows in place only by a plain value.
			_, extends := value.(starlark.Iterable)
			if extends {
				return value, b.spend(sizeOf(value))
			}
			return operand{value, b}, nil
		}),
	}
}

// operand is the right side of + or *. It pays for the result before that is made.
type operand struct {
	starlark.Value
	budget *budget
}

func (o operand) Binary(op syntax.Token, left starlark.Value, _ starlark.Side) (starlark.Value, error) {
	items := sizeOf(left) + sizeOf(o.Value)
	for _, pair := range [][2]starlark.Value{{left, o.Value}, {o.Value, left}} {
		times, isCount := pair[1].(starlark.Int)
		if op == syntax.STAR && isCount && starlark.Len(pair[0]) > 0 {
			items = sizeOf(pair[0]) * max(0, float64(times.Float()))
		}
	}
	err := o.budget.spend(items)
	if err != nil {
		return nil, err
	}
	return starlark.Binary(op, left, o.Value)
}
