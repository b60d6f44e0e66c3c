// Package manual_test checks that the README and the pages under docs hold
// together: every link leads somewhere, and the README lists every page.
package manual_test

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

var (
	fencedCode  = regexp.MustCompile("(?ms)^ *```.*?^ *```")
	inlineCode  = regexp.MustCompile("`[^`\n]*`")
	link        = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.+)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

// prose returns a page without its blocks of code.
func prose(root fs.FS, page string) (string, error) {
	text, err := fs.ReadFile(root, page)
	return fencedCode.ReplaceAllString(strings.ReplaceAll(string(text), "\r", ""), ""), err
}

// anchors names the headings as GitHub does, which numbers those that repeat.
func anchors(text string) (names []string) {
	seen := map[string]int{}
	for _, match := range heading.FindAllStringSubmatch(text, -1) {
		name := strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-")
		seen[name]++
		if repeats := seen[name] - 1; repeats > 0 {
			name = fmt.Sprintf("%s-%d", name, repeats)
		}
		names = append(names, name)
	}
	return names
}

// brokenLinks returns the links of a page whose file or heading does not exist.
func brokenLinks(t *testing.T, root fs.FS, page string) (broken []string) {
	text, err := prose(root, page)
	if err != nil {
		t.Fatal(err)
	}
	for _, match := range link.FindAllStringSubmatch(inlineCode.ReplaceAllString(text, ""), -1) {
		if target := match[1]; !strings.Contains(target, "://") && !exists(root, page, target) {
			broken = append(broken, target)
		}
	}
	return broken
}

func exists(root fs.FS, page, target string) bool {
	file, anchor, hasAnchor := strings.Cut(target, "#")
	if file != "" {
		page = path.Join(path.Dir(page), file)
	}
	if !hasAnchor {
		_, err := fs.Stat(root, page)
		return err == nil
	}
	text, err := prose(root, page)
	return err == nil && slices.Contains(anchors(text), anchor)
}

func TestBrokenLinksAreFound(t *testing.T) {
	root := fstest.MapFS{
		"docs/a.md": {Data: []byte("# A\n[1](#a) [2](b.md#the-crews-page-1) [3](../LICENSE) [4](https://example.org) `[5](no)`\n" +
			"[6](c.md) [7](#b) [8](b.md#a-comment) [9](b.md#the-crews-page-2)\n")},
		"docs/b.md": {Data: []byte("# The crew's `page`\n```sh\n# a comment\n```\n## The crew's page\n")},
		"LICENSE":   {},
	}
	want := []string{"c.md", "#b", "b.md#a-comment", "b.md#the-crews-page-2"}
	if got := brokenLinks(t, root, "docs/a.md"); !slices.Equal(got, want) {
		t.Errorf("broken links: got %q, want %q", got, want)
	}
}

func TestManualHoldsTogether(t *testing.T) {
	root := os.DirFS("../../..")
	pages, err := fs.Glob(root, "docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("found no pages: %v", err)
	}
	readme, err := prose(root, "README.md")
	if err != nil {
		t.Fatal(err)
	}
	_, table, _ := strings.Cut(readme, "\n## Pages\n")
	for _, page := range pages {
		if !strings.Contains(table, "("+page+")") {
			t.Errorf("the README's table of pages lacks %s", page)
		}
	}
	for _, page := range append(pages, "README.md") {
		for _, target := range brokenLinks(t, root, page) {
			t.Errorf("%s: the link to %s leads nowhere", page, target)
		}
	}
}
