package crew

import (
	"bytes"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// A console reads the cabin's alerts one after the other, and nearly all of an alert
// is its strip. So payloads are read by the second version of Go's JSON package,
// which can give the samples a reader of their own without a change of their type.
var jsonOptions = json.JoinOptions(
	json.WithUnmarshalers(json.UnmarshalFunc(unmarshalSamples)),
	// These make it take what encoding/json takes.
	json.MatchCaseInsensitiveNames(true),
	jsontext.AllowDuplicateNames(true),
	jsontext.AllowInvalidUTF8(true),
)

func isJSON(payload []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(payload), []byte("{")) }

func unmarshalJSON[M Message](payload []byte, m *M) error {
	return json.Unmarshal(payload, m, jsonOptions)
}

func unmarshalSamples(value []byte, samples *[]float32) error {
	plain, ok := plainDecimals(value)
	if !ok {
		return json.Unmarshal(value, samples)
	}
	*samples = plain
	return nil
}

// plainDecimals reads a value that is known to be valid JSON, if it is an array
// as seats write it: of short numbers, without exponents or spaces.
func plainDecimals(value []byte) (numbers []float32, ok bool) {
	// exactBelow bounds the whole numbers that a float64 holds exactly.
	const exactBelow = 1 << 53
	elements, isArray := bytes.CutPrefix(value, []byte("["))
	if !isArray || string(elements) == "]" {
		return nil, false
	}
	numbers = make([]float32, 0, 1+bytes.Count(elements, []byte(",")))
	// The number so far is digits/divisor. Each digit multiplies the divisor by step.
	var digits, divisor, step int64 = 0, 1, 1
	for _, c := range elements {
		switch {
		case c >= '0' && c <= '9':
			digits = 10*digits + int64(c-'0')
			divisor *= step
			if max(digits, divisor, -divisor) >= exactBelow {
				return nil, false
			}
		case c == '-':
			divisor = -1
		case c == '.':
			step = 10
		case c == ',' || c == ']':
			numbers = append(numbers, float32(float64(digits)/float64(divisor)))
			digits, divisor, step = 0, 1, 1
		default:
			return nil, false
		}
	}
	return numbers, true
}
