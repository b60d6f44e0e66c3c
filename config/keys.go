package config

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// A key is a setting or a table, as it stands in a file.
type key struct {
	// table is the full name of the table that holds it, or "" at the top.
	table, name string
	kind        unstable.Kind
	line        int
}

func (k key) String() string {
	if k.table == "" {
		return k.name
	}
	return k.table + "." + k.name
}

type keyList []key

// scanKeys lists the keys of text up to its first syntax error, which it leaves
// to the decoder. The decoder does not tell on which line a value stands.
func scanKeys(text []byte) keyList {
	var s keyScanner
	s.parser.Reset(text)
	table := ""
	for s.parser.NextExpression() {
		if node := s.parser.Expression(); node.Kind == unstable.KeyValue {
			s.addValue(table, node)
		} else {
			table = s.add("", node, node.Kind)
		}
	}
	return s.keys
}

type keyScanner struct {
	parser unstable.Parser
	keys   keyList
}

// add notes the key of node, and returns its full name.
func (s *keyScanner) add(table string, node *unstable.Node, kind unstable.Kind) string {
	for parts := node.Key(); parts.Next(); {
		part := parts.Node()
		k := key{table, string(part.Data), unstable.Table, s.parser.Shape(part.Raw).Start.Line}
		if parts.IsLast() && kind != unstable.InlineTable {
			k.kind = kind
		}
		s.keys, table = append(s.keys, k), k.String()
	}
	return table
}

func (s *keyScanner) addValue(table string, node *unstable.Node) {
	value := node.Value()
	name := s.add(table, node, value.Kind)
	if value.Kind == unstable.InlineTable {
		for children := value.Children(); children.Next(); {
			s.addValue(name, children.Node())
		}
	}
}

func (l keyList) line(name string) int {
	if i := slices.IndexFunc(l, func(k key) bool { return k.String() == name }); i >= 0 {
		return l[i].line
	}
	return 0
}

// checkAgainst reports each key that known lacks, or has with another kind of value.
func (l keyList) checkAgainst(known keyList) []problem {
	var problems []problem
	for _, k := range l {
		var siblings []string
		var want *key
		for i, other := range known {
			if other.table == k.table {
				siblings = append(siblings, other.name)
				if other.name == k.name {
					want = &known[i]
				}
			}
		}
		var text string
		switch {
		case siblings == nil: // its table has been reported
			continue
		case want == nil:
			text = "unknown setting; " + known.hint(k, siblings)
		case k.kind == want.kind, k.kind == unstable.Integer && want.kind == unstable.Float:
			continue
		default:
			text = "must be " + kindNames[want.kind]
		}
		problems = append(problems, problem{key: k.String(), text: text, line: k.line})
	}
	return problems
}

// hint says where an unknown key belongs, or else what may stand in its place.
func (l keyList) hint(k key, siblings []string) string {
	for _, other := range l {
		switch {
		case other.name != k.name || other.kind == unstable.Table:
		case other.table == "":
			return "it belongs above the first [table]"
		default:
			return fmt.Sprintf("it belongs under [%s]", other.table)
		}
	}
	return "known here are " + strings.Join(siblings, ", ")
}

var kindNames = map[unstable.Kind]string{
	unstable.Table:   "a table, with its name in [single brackets]",
	unstable.String:  "text in quotes",
	unstable.Bool:    "true or false",
	unstable.Integer: "a whole number",
	unstable.Float:   "a number",
	unstable.Array:   "a list in [brackets]",
}
