// Serves a Go filter to filterduel. Copy this file, and rewrite MyFilter. In a module, give it a
// folder of its own, so that it can import your library.
//
//	go build -o runner runner.go
//	filterduel audit --filter 'process(command: ["./runner"])'
package main

import (
	"bufio"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"reflect"
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

// What MyFilter needs besides.
import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"io"
	"sync"
)

// MyFilter is a keyed Bloom filter, which stands in for yours. Only NewMyFilter and Contains are
// required. Leave out the methods that you lack, and add those of these that you have:
//
//	Remove(item []byte) bool
//	Intersect(other *MyFilter) error
//	Count() float64
type MyFilter struct {
	key    [16]byte
	hashes byte
	table  []byte
	lock   sync.Mutex
}

// Name in Can only what is true of your filter. Its methods are found without that.
//
//	grow       the rate holds beyond the capacity
//	refuse     its docs say that an insert within the capacity may be refused
//	threads    several goroutines may insert at once
//	raw_state  Save gives the library's own bytes, and Load may be given any
//	any_size   NewMyFilter hands any capacity from 0 to 2^35 to the library as it is
//
// Set Rate if it takes no rate and promises its own, Reproducible to false if the seed does not fix
// its randomness, and Documented to the causes that its docs describe.
var about = About{
	Name:         "keyed Bloom filter in Go",
	Can:          []string{"threads", "raw_state", "any_size"},
	Reproducible: true,
}

// NewMyFilter gets all the items if there is no Insert. A build that fails returns an error.
func NewMyFilter(capacity uint64, rate float64, seed [16]byte, items [][]byte) (*MyFilter, error) {
	if capacity == 0 {
		return nil, errors.New("the capacity must be at least 1")
	}
	bytes := math.Ceil(float64(capacity) * -math.Log2(rate) / math.Ln2 / 8)
	hashes := math.Max(1, math.Round(-math.Log2(rate)))
	return &MyFilter{key: seed, hashes: byte(hashes), table: make([]byte, uint64(bytes))}, nil
}

func (f *MyFilter) Bits() uint64 {
	return 8 * uint64(len(f.table))
}

func (f *MyFilter) Contains(item []byte) bool {
	return f.visit(item, func(bit uint64) bool { return f.table[bit/8]>>(bit%8)&1 == 1 })
}

// Insert returns false only if the item was refused.
func (f *MyFilter) Insert(item []byte) bool {
	f.lock.Lock()
	defer f.lock.Unlock()
	return f.visit(item, func(bit uint64) bool {
		f.table[bit/8] |= 1 << (bit % 8)
		return true
	})
}

// Union changes this filter, as Intersect does. Both were made with the same arguments.
func (f *MyFilter) Union(other *MyFilter) error {
	for i, bits := range other.table {
		f.table[i] |= bits
	}
	return nil
}

func (f *MyFilter) Copy() *MyFilter {
	return &MyFilter{key: f.key, hashes: f.hashes, table: append([]byte{}, f.table...)}
}

func (f *MyFilter) Clear() {
	f.table = make([]byte, len(f.table))
}

func (f *MyFilter) Save() ([]byte, error) {
	header := binary.LittleEndian.AppendUint64(append(f.key[:], f.hashes), f.Bits())
	return append(header, f.table...), nil
}

// Load is called on a zero MyFilter.
func (f *MyFilter) Load(state []byte) error {
	if len(state) <= 25 {
		return io.ErrUnexpectedEOF
	}
	copy(f.key[:], state)
	f.hashes, f.table = state[16], state[25:]
	if f.hashes == 0 || f.Bits() != binary.LittleEndian.Uint64(state[17:]) {
		return errors.New("the header does not fit the table")
	}
	return nil
}

// visit goes through the item's bits for as long as the action returns true.
func (f *MyFilter) visit(item []byte, action func(bit uint64) bool) bool {
	digest := sha256.Sum256(append(f.key[:], item...))
	for probe := byte(0); probe < f.hashes; probe++ {
		// Three words of a digest are positions, and the fourth stays secret.
		if probe > 0 && probe%3 == 0 {
			digest = sha256.Sum256(digest[:])
		}
		if !action(binary.LittleEndian.Uint64(digest[probe%3*8:]) % f.Bits()) {
			return false
		}
	}
	return true
}

// The rest needs no change.

// About is the reply to hello.
type About struct {
	Name         string   `json:"name"`
	Can          []string `json:"can"`
	Rate         float64  `json:"rate,omitempty"`
	Reproducible bool     `json:"reproducible"`
	Documented   []string `json:"documented"`
}

type (
	sizer       interface{ Bits() uint64 }
	inserter    interface{ Insert(item []byte) bool }
	remover     interface{ Remove(item []byte) bool }
	uniter      interface{ Union(other *MyFilter) error }
	intersecter interface{ Intersect(other *MyFilter) error }
	copier      interface{ Copy() *MyFilter }
	clearer     interface{ Clear() }
	counter     interface{ Count() float64 }
	saver       interface {
		Save() ([]byte, error)
		Load(state []byte) error
	}
)

type hexBytes []byte

func (bytes *hexBytes) UnmarshalText(digits []byte) error {
	*bytes = make([]byte, len(digits)/2)
	_, err := hex.Decode(*bytes, digits)
	return err
}

type request struct {
	Op                 string
	ID, Other, From, N uint64
	Fpr                float64
	Threads            int
	Seed, State        hexBytes
	Items              []hexBytes
}

type reply = map[string]any

var filters = map[uint64]*MyFilter{}

func has[Methods any]() bool {
	_, ok := any(&MyFilter{}).(Methods)
	return ok
}

// hello fails where a method has a known name and another signature, since it would go untested.
func hello() (any, error) {
	said := about
	for _, ability := range []struct {
		word, method string
		isOffered    bool
	}{
		{"insert", "Insert", has[inserter]()},
		{"remove", "Remove", has[remover]()},
		{"save", "Save", has[saver]()},
		{"union", "Union", has[uniter]()},
		{"intersect", "Intersect", has[intersecter]()},
		{"copy", "Copy", has[copier]()},
		{"clear", "Clear", has[clearer]()},
		{"count", "Count", has[counter]()},
	} {
		_, isNamed := reflect.TypeOf(&MyFilter{}).MethodByName(ability.method)
		if ability.isOffered {
			said.Can = append(said.Can, ability.word)
		} else if isNamed {
			return nil, fmt.Errorf("MyFilter.%s does not fit its interface", ability.method)
		}
	}
	return said, nil
}

func each(items []hexBytes, call func(item []byte) bool) []bool {
	answers := make([]bool, len(items))
	for i, item := range items {
		answers[i] = call(item)
	}
	return answers
}

// share inserts from goroutines that start together.
func share(filter inserter, items []hexBytes, threads int) (any, error) {
	answers, ended := make([]bool, len(items)), make(chan error)
	awaited := int32(threads)
	for i := 0; i < threads; i++ {
		go func(start, end int) {
			var err error
			defer func() { ended <- err }()
			defer catch(&err)
			for atomic.AddInt32(&awaited, -1); atomic.LoadInt32(&awaited) > 0; {
				runtime.Gosched()
			}
			copy(answers[start:], each(items[start:end], filter.Insert))
		}(len(items)*i/threads, len(items)*(i+1)/threads)
	}
	var failure error
	for i := 0; i < threads; i++ {
		if err := <-ended; err != nil {
			failure = err
		}
	}
	return reply{"answers": answers}, failure
}

// spendUsedMemory keeps a giant table from being filled at once. Go clears all of a slice if its
// start lies on memory that was used before, so this takes that memory until the result is dropped.
// Go 1.19 also asks Linux for huge pages, and where it gets them, the audit skips such a table.
func spendUsedMemory() []byte {
	var memory runtime.MemStats
	debug.FreeOSMemory()
	runtime.ReadMemStats(&memory)
	if memory.HeapIdle > 1<<28 {
		return nil
	}
	return make([]byte, memory.HeapIdle+1)
}

func build(r *request) (any, error) {
	if r.N > 1<<30 {
		defer runtime.KeepAlive(spendUsedMemory())
	}
	var all [][]byte
	if !has[inserter]() {
		for _, item := range r.Items {
			all = append(all, item)
		}
	}
	filter, err := NewMyFilter(r.N, r.Fpr, *(*[16]byte)(r.Seed), all)
	if err != nil {
		return nil, err
	}
	built, refused := reply{}, []int{}
	if filter, ok := any(filter).(inserter); ok {
		for i, item := range r.Items {
			if !filter.Insert(item) {
				refused = append(refused, i)
			}
		}
	}
	if filter, ok := any(filter).(sizer); ok {
		built["bits"] = filter.Bits()
	}
	built["refused"], filters[r.ID] = refused, filter
	return built, nil
}

func catch(err *error) {
	if cause := recover(); cause != nil {
		debug.PrintStack()
		*err = fmt.Errorf("panic: %v", cause)
	}
}

func answer(r *request) (_ any, err error) {
	defer catch(&err)
	var filter any = filters[r.ID]
	switch r.Op {
	case "hello":
		return hello()
	case "build":
		return build(r)
	case "query":
		return reply{"answers": each(r.Items, filters[r.ID].Contains)}, nil
	case "insert":
		if r.Threads > 0 {
			return share(filter.(inserter), r.Items, r.Threads)
		}
		return reply{"answers": each(r.Items, filter.(inserter).Insert)}, nil
	case "remove":
		return reply{"answers": each(r.Items, filter.(remover).Remove)}, nil
	case "save":
		state, err := filter.(saver).Save()
		return reply{"state": hex.EncodeToString(state)}, err
	case "count":
		// JSON has no infinity and no NaN, which some estimates give.
		if count := filter.(counter).Count(); math.Abs(count) < math.MaxFloat64 {
			return reply{"count": count}, nil
		}
		return reply{"count": math.MaxFloat64}, nil
	case "load":
		loaded := &MyFilter{}
		if err = any(loaded).(saver).Load(r.State); err == nil {
			filters[r.ID] = loaded
		}
	case "union":
		err = filter.(uniter).Union(filters[r.Other])
	case "intersect":
		err = filter.(intersecter).Intersect(filters[r.Other])
	case "copy":
		filters[r.ID] = any(filters[r.From]).(copier).Copy()
	case "clear":
		filter.(clearer).Clear()
	case "drop":
		delete(filters, r.ID)
	default:
		err = fmt.Errorf("unknown op %s", r.Op)
	}
	return reply{}, err
}

// main answers requests until the input ends.
func main() {
	// Whatever the library prints must not be taken for a reply.
	replies, requests := json.NewEncoder(os.Stdout), bufio.NewReaderSize(os.Stdin, 1<<16)
	os.Stdout = os.Stderr
	for read := 0; ; {
		line, err := requests.ReadBytes('\n')
		if err != nil {
			return
		}
		// Beside a giant table, the collector would wait for gigabytes of garbage.
		if read += len(line); read > 1<<22 {
			read = 0
			runtime.GC()
		}
		var r request
		var answered any
		if err = json.Unmarshal(line, &r); err == nil {
			answered, err = answer(&r)
		}
		if err != nil {
			// An empty message would be read as no error.
			answered = reply{"error": fmt.Sprintf("%1v", err)}
		}
		if replies.Encode(answered) != nil {
			os.Exit(1)
		}
	}
}
