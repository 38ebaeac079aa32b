package dadtkv

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/dadtkv/internal/serial"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api/dadtkvpb"
)

// auditTries bounds the closing reads at one manager. One may abort for a suspicion that is over.
const auditTries = 3

// driver plays DADTKV's clients.
type driver struct {
	scenario *scenarios.Scenario
	*dues
}

func newDriver(s *scenarios.Scenario) runner.Driver {
	return driver{s, newDues(s)}
}

func (d driver) Config(servers []scenarios.Server) string {
	return config.ForProcess(d.scenario, roles, servers)
}

func (d driver) Route(op *scenarios.Operation, up func(string) bool) runner.Route {
	if op.Op == statusOp {
		return runner.Route{Servers: slices.DeleteFunc(slices.Concat(d.scenario.Group(tm), d.scenario.Group(lm)), func(id string) bool { return !up(id) })}
	}
	return runner.Nearest(d.scenario, d.scenario.Group(tm), op, up)
}

func (driver) Call(op *scenarios.Operation) (method string, request, reply proto.Message) {
	if op.Op == statusOp {
		return dadtkvpb.Inspection_Status_FullMethodName, &dadtkvpb.StatusRequest{}, &dadtkvpb.Ack{}
	}
	t := transactionOf(op.Request)
	submitted := &dadtkvpb.TxRequest{Client: op.Client, Reads: t.reads}
	for _, w := range t.writes {
		submitted.Writes = append(submitted.Writes, &dadtkvpb.DadInt{Key: w.Key, Value: w.Value})
	}
	return dadtkvpb.TransactionManager_TxSubmit_FullMethodName, submitted, &dadtkvpb.TxReply{}
}

func (driver) Answer(request scenarios.Request, message proto.Message) (answer scenarios.Answer) {
	reply, isTransaction := message.(*dadtkvpb.TxReply)
	if !isTransaction {
		return answer
	}
	if len(reply.Values) == 1 && reply.Values[0].Key == abort {
		return scenarios.Answer{Result: scenarios.Fields{outcomeField: abort}}
	}
	v := values{}
	for _, key := range transactionOf(request).reads {
		v[key] = serial.Cell{Key: key}
	}
	for _, given := range reply.Values {
		switch earlier, asked := v[given.Key]; {
		case !asked:
			answer.Flaw = fmt.Sprintf("it has the key %q, which was not read", textfile.Shorten(given.Key, 60))
		case earlier.Set && earlier.Value != given.Value:
			answer.Flaw = fmt.Sprintf("it has two values for %q", given.Key)
		default:
			v[given.Key] = serial.Cell{Key: given.Key, Value: given.Value, Set: true}
		}
	}
	answer.Result = committed(v)
	return answer
}

func (driver) Overheard(method string) (request, reply proto.Message) {
	switch method {
	case dadtkvpb.LeaseManager_RequestLease_FullMethodName:
		return &dadtkvpb.Lease{}, &dadtkvpb.Ack{}
	case dadtkvpb.TransactionManager_DeliverEpoch_FullMethodName:
		return &dadtkvpb.Epoch{}, &dadtkvpb.Ack{}
	}
	return nil, nil
}

func (driver) Overhear(message proto.Message) scenarios.Request {
	if epoch, isEpoch := message.(*dadtkvpb.Epoch); isEpoch {
		var leases []string
		for _, granted := range epoch.Leases {
			leases = append(leases, leaseOf(granted).encoded())
		}
		number := strconv.FormatInt(epoch.Number, 10)
		return scenarios.Request{
			Op: epochOp, Args: scenarios.Fields{numberField: number, leasesField: strings.Join(leases, "\n")}, Text: spaced("epoch " + number + ": " + strings.Join(leases, "; ")),
		}
	}
	requested, _ := message.(*dadtkvpb.Lease)
	text := leaseOf(requested).encoded()
	return scenarios.Request{Op: leaseOp, Args: scenarios.Fields{leasesField: text}, Text: spaced("request " + text)}
}

// Audit reads every key that was written, at each manager, as long as answers can still come.
func (d driver) Audit(round int) (reads []scenarios.Request) {
	last := d.scenario.HealingSlot()
	if round == auditTries || !haveMajorities(d.scenario, last) {
		return nil
	}
	managers, _ := d.scenario.Living(last, tm)
	for _, request := range closingReads(d.scenario) {
		for _, manager := range managers {
			if addressed := request.To(manager); !d.audited[addressed.Text] {
				reads = append(reads, addressed)
			}
		}
	}
	return reads
}

// closingReads covers the keys that are written or expected, in as few transactions as fit.
func closingReads(s *scenarios.Scenario) (reads []scenarios.Request) {
	var keys []string
	seen := map[string]bool{}
	for _, client := range s.Clients {
		for _, step := range client.Steps {
			if !seen[step.Request.Text] {
				seen[step.Request.Text] = true
				for _, w := range transactionOf(step.Request).writes {
					keys = append(keys, w.Key)
				}
			}
		}
	}
	for _, e := range s.Expect {
		if e.Kind == FinalValue {
			keys = append(keys, keyIn(e))
		}
	}
	for some := range slices.Chunk(slices.Compact(slices.Sorted(slices.Values(keys))), 1000) {
		// It may be longer than a script's may be.
		request, _ := (&transaction{reads: some}).request()
		reads = append(reads, request)
	}
	return reads
}
