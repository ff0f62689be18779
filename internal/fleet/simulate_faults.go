package fleet

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"retime/controller/simulator"
	"retime/timing"
)

// faultRule hits one request by its number, or else a share of all.
type faultRule struct {
	kind    simulator.Fault
	request int
	share   float64
}

func parseFaults(texts []string) ([]faultRule, error) {
	var rules []faultRule
	for _, text := range texts {
		r, ok := parseFault(text)
		if !ok {
			return nil, timing.Problem("--fault %q is not KIND, KIND=SHARE or KIND@N, with a share from 0 to 1 and a kind of %v",
				text, simulator.AllFaults())
		}
		rules = append(rules, r)
	}
	return rules, nil
}

func parseFault(text string) (faultRule, bool) {
	kind, share, hasShare := strings.Cut(text, "=")
	kind, request, hasRequest := strings.Cut(kind, "@")
	r := faultRule{kind: simulator.Fault(kind), share: 1}
	if !slices.Contains(simulator.AllFaults(), r.kind) {
		return r, false
	}
	var err error
	switch {
	case hasRequest:
		r.request, err = strconv.Atoi(request)
		return r, err == nil && !hasShare && r.request >= 1
	case hasShare:
		r.share, err = strconv.ParseFloat(share, 64)
		return r, err == nil && r.share >= 0 && r.share <= 1
	}
	return r, true
}

func checkQuirks(names []string) error {
	for _, name := range names {
		if !slices.Contains(simulator.AllQuirks(), simulator.Quirk(name)) {
			return timing.Problem("--quirk %q is not one of %v", name, simulator.AllQuirks())
		}
	}
	return nil
}

func (r faultRule) hits(request int, write bool, random *rand.Rand) bool {
	onlyWrites := r.kind == simulator.Refuse || r.kind == simulator.Forget
	if onlyWrites && !write {
		return false
	}
	if r.request != 0 {
		return r.request == request
	}
	return random.Float64() < r.share
}

// faultsAt gives those of a signal's link. The draw for a request depends only on the seed, the
// signal and the request's number, so that a run can be repeated.
func (o SimulationOptions) faultsAt(signal string) simulator.Faults {
	hash := fnv.New64a()
	fmt.Fprint(hash, signal, o.Seed)
	seed := hash.Sum64()
	rules := o.faultRules
	var quirks []simulator.Quirk
	for _, name := range o.Quirks {
		quirks = append(quirks, simulator.Quirk(name))
	}
	if o.FaultAt != nil && !slices.Contains(o.FaultAt, signal) {
		rules, quirks = nil, nil
	}
	choose := func(request int, write bool) simulator.Fault {
		random := rand.New(rand.NewPCG(seed, uint64(request)))
		var fault simulator.Fault
		for _, r := range rules {
			if r.hits(request, write, random) {
				fault = r.kind
				break
			}
		}
		if o.OnRequest != nil {
			o.OnRequest(signal, request, write, fault)
		}
		return fault
	}
	return simulator.Faults{Latency: o.Latency, Delay: o.Delay, Choose: choose, Quirks: quirks}
}
