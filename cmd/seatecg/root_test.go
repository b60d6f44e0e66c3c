package main

import (
	"bytes"
	"errors"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func allCommands() []*cobra.Command {
	commands := []*cobra.Command{newRootCommand()}
	for i := 0; i < len(commands); i++ {
		commands = append(commands, commands[i].Commands()...)
	}
	return commands
}

func TestEveryHelpHasAnExampleThatParses(t *testing.T) {
	invocation := regexp.MustCompile(`seatecg ([^|>&)\n]*)`)
	for _, cmd := range allCommands() {
		var help bytes.Buffer
		mustRun(t, &help, append(strings.Fields(cmd.CommandPath())[1:], "--help")...)
		if !strings.Contains(cmd.Example, cmd.CommandPath()) || !strings.Contains(help.String(), "Examples:\n"+cmd.Example) {
			t.Errorf("the help of %q has no example of it", cmd.CommandPath())
		}
		for _, m := range invocation.FindAllStringSubmatch(strings.NewReplacer("-u seatecg", "", "\\\n", "").Replace(cmd.Example), -1) {
			target, args, err := newRootCommand().Find(strings.Fields(m[1]))
			if err == nil {
				err = target.ParseFlags(args)
			}
			if err == nil {
				err = errors.Join(target.ValidateArgs(target.Flags().Args()), target.ValidateRequiredFlags())
			}
			if err != nil {
				t.Errorf("the example %q: %v", m[0], err)
			}
		}
	}
}

func TestTheReferenceHasEveryFlagAndNoOther(t *testing.T) {
	page, err := os.ReadFile("../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	documented := regexp.MustCompile(`--[a-z][a-z-]*`).FindAllString(string(page), -1)
	known := []string{"--help"}
	for _, cmd := range allCommands() {
		cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			if known = append(known, "--"+flag.Name); !slices.Contains(documented, "--"+flag.Name) {
				t.Errorf("%s --%s is not in the reference", cmd.CommandPath(), flag.Name)
			}
		})
	}
	for _, flag := range documented {
		if !slices.Contains(known, flag) {
			t.Errorf("no command has %s", flag)
		}
	}
}

func TestCompletion(t *testing.T) {
	// The last line is cobra's directive to the shell.
	const files, nothingElse, folders = ":0", ":4", ":16"
	for line, want := range map[string]string{
		"ana":                       "analyze " + nothingElse,
		"analyze ":                  files,
		"analyze --cs":              "--csv " + nothingElse,
		"analyze --unit ":           "mV uV V " + nothingElse,
		"analyze --clean ":          "pca arf reference " + nothingElse,
		"analyze --model ":          files,
		"analyze --rate ":           nothingElse,
		"export --format ":          "edf wfdb csv rr hrv waves qt watch html " + nothingElse,
		"train movement --method ":  "pca dwt lms " + nothingElse,
		"eval --features ":          "full paper " + nothingElse,
		"flights erase --data-dir ": folders,
		"version ":                  nothingElse,
		"completion z":              "zsh " + nothingElse,
	} {
		if got := strings.Join(complete(t, line), " "); got != want {
			t.Errorf("%q completes to %q, want %q", line, got, want)
		}
	}
	for _, line := range []string{"demo --scenario ", "simulate --scenario "} {
		if got := complete(t, line); !slices.Contains(got, "asystole") {
			t.Errorf("%q completes to %q", line, got)
		}
	}
}

func complete(t *testing.T, line string) []string {
	var out bytes.Buffer
	mustRun(t, &out, append([]string{cobra.ShellCompNoDescRequestCmd}, strings.Split(line, " ")...)...)
	return strings.Fields(out.String())
}
