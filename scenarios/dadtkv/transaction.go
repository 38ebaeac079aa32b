package dadtkv

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	transactionOp = "transaction"
	statusOp      = "status"
	emptyText     = "empty transaction"
	// maxTransactionBytes keeps a transaction within one line of a feature.
	maxTransactionBytes = 16 << 10
)

var (
	statusRequest = scenarios.Request{Op: statusOp, Text: statusOp}
	errTooLong    = textfile.Hintf("split it", "the transaction is longer than the limit of %d KB", maxTransactionBytes>>10)
)

// transaction reads first and then writes, in order.
type transaction struct {
	reads  []string
	writes []write
}

type write struct {
	Key   string `json:"key"`
	Value int64  `json:"value"`
}

func (t *transaction) addRead(key string) error {
	t.reads = append(t.reads, key)
	return checkKey(key)
}

func (t *transaction) addWrite(key, value string) error {
	whole, ok := number.Whole(value)
	if !ok {
		return textfile.Hintf("values are whole numbers of at most 64 bits", "%q cannot be the value of %q", value, key)
	}
	t.writes = append(t.writes, write{key, whole})
	return checkKey(key)
}

func checkKey(key string) error {
	if key == "" || textfile.Printable(key) != key || strings.ContainsAny(key, `"“”`) {
		return textfile.Hintf("a key is some text without quotes or control characters", "%q cannot be a key", key)
	}
	if key == abort {
		return textfile.Hintf("choose another; a reply with it says that the transaction aborted", "the key %q is reserved", key)
	}
	return nil
}

var plainKey = lazy.MustCompile(`^\w+([.-]\w+)*$`)

func isKeyword(word string) bool {
	return slices.Contains([]string{"and", "at", "or", "read", "reads", "write", "writes"}, strings.ToLower(word))
}

func keyText(key string) string {
	if plainKey.MatchString(key) && !isKeyword(key) {
		return key
	}
	return `"` + key + `"`
}

// words gives "read a, b and write c=1", with the verbs' ending as asked.
func (t *transaction) words(ending string) string {
	var reads, writes, parts []string
	for _, key := range t.reads {
		reads = append(reads, keyText(key))
	}
	for _, w := range t.writes {
		writes = append(writes, keyText(w.Key)+"="+strconv.FormatInt(w.Value, 10))
	}
	if reads != nil {
		parts = append(parts, "read"+ending+" "+strings.Join(reads, ", "))
	}
	if writes != nil {
		parts = append(parts, "write"+ending+" "+strings.Join(writes, ", "))
	}
	return strings.Join(parts, " and ")
}

func (t *transaction) request() (scenarios.Request, error) {
	reads, _ := json.Marshal(append([]string{}, t.reads...))
	writes, _ := json.Marshal(append([]write{}, t.writes...))
	request := scenarios.Request{Op: transactionOp, Args: scenarios.Fields{"reads": string(reads), "writes": string(writes)}, Text: t.words("")}
	if request.Text == "" {
		request.Text = emptyText
	}
	if len(request.Text) > maxTransactionBytes {
		return request, errTooLong
	}
	return request, nil
}

func transactionOf(request scenarios.Request) (t transaction) {
	// The arguments are those that request wrote.
	_, _ = json.Unmarshal([]byte(request.Args["reads"]), &t.reads), json.Unmarshal([]byte(request.Args["writes"]), &t.writes)
	return t
}

func phrase(request scenarios.Request) string {
	t := transactionOf(request)
	switch {
	case request.Op == statusOp:
		return "asks for the status"
	case t.words("") == "":
		return "submits an " + request.Text
	}
	return t.words("s") + strings.TrimPrefix(request.Text, t.words(""))
}

func parseRequest(text string) (scenarios.Request, error) {
	var t transaction
	switch strings.ToLower(strings.Join(strings.Fields(text), " ")) {
	case statusOp, "asks for the status":
		return statusRequest, nil
	case emptyText, "submits an " + emptyText:
		return t.request()
	}
	unknown := func() error {
		return textfile.Unknown("operation", text, []string{"read a, b", "write a=1, b=2", "read a and write b=2", statusOp, emptyText})
	}
	s, err := scan(text)
	if err != nil {
		return scenarios.Request{}, err
	}
	if s.take("read") || s.take("reads") {
		for more := true; more && err == nil; more = s.take(",") {
			err = t.addRead(s.key())
		}
		if !s.done() && !s.take("and") {
			return scenarios.Request{}, unknown()
		}
	}
	if err == nil && (s.take("write") || s.take("writes")) {
		for more := true; more && err == nil; more = s.take(",") {
			key := s.key()
			if !s.take("=") {
				return scenarios.Request{}, unknown()
			}
			err = t.addWrite(key, s.key())
		}
	}
	if err != nil {
		return scenarios.Request{}, err
	}
	if !s.done() || t.words("") == "" {
		return scenarios.Request{}, unknown()
	}
	return t.request()
}
