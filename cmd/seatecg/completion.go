package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/seatecg/seatecg/internal/format/words"
)

func newCompletionCommand() *cobra.Command {
	shells := []string{"bash", "zsh", "fish", "powershell"}
	return &cobra.Command{
		Use:   "completion " + strings.Join(shells, "|"),
		Short: "Print a script that completes commands, flags and values",
		Long: `Completion prints a script for your shell. Load it from the shell's start-up
file. The one for bash needs the package bash-completion.`,
		Example: `  source <(seatecg completion bash)
  seatecg completion fish > ~/.config/fish/completions/seatecg.fish`,
		Args:      oneArgument("shell"),
		ValidArgs: shells,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch root, w := cmd.Root(), cmd.OutOrStdout(); args[0] {
			case "bash":
				return root.GenBashCompletionV2(w, true)
			case "zsh":
				return root.GenZshCompletion(w)
			case "fish":
				return root.GenFishCompletion(w, true)
			case "powershell":
				return root.GenPowerShellCompletionWithDesc(w)
			}
			return usageErrorf("the shell must be %s, not %q", words.OneOf(shells), args[0])
		},
	}
}

// completeByPlaceholder has the shell offer for each flag what its help names:
// folders for DIR, files for FILE, the values of a choice, and otherwise nothing.
// A command offers files only if it says so, by completeFiles.
func completeByPlaceholder(cmd *cobra.Command) {
	if cmd.ValidArgsFunction == nil && cmd.ValidArgs == nil {
		cmd.ValidArgsFunction = cobra.NoFileCompletions
	}
	register := func(flag *pflag.Flag) {
		complete := cobra.NoFileCompletions
		placeholder, _ := pflag.UnquoteUsage(flag)
		switch c, isChoice := flag.Value.(choice); {
		case isChoice:
			complete = cobra.FixedCompletions(c.values, cobra.ShellCompDirectiveNoFileComp)
		case placeholder == "DIR":
			complete = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
		case strings.HasPrefix(placeholder, "FILE"):
			complete = completeFiles
		}
		cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag.Name, complete))
	}
	cmd.LocalFlags().VisitAll(register)
	for _, sub := range cmd.Commands() {
		completeByPlaceholder(sub)
	}
}

var completeFiles = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
