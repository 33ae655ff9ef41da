package lab

import (
	"cmp"
	"strings"

	"github.com/sglab/sglab/model"
)

// Command returns the shell command that repeats the job without a screen. It
// gives the paper's four parameters, and any other that is not the default.
// What is in memory has no path, so DATA or TRUTH stands for it, and a comment
// says so.
func (j Job) Command() string {
	inputs, truth := j.Spec.Inputs(), j.Spec.Truth
	var unsaved []string
	if j.Spec.Data != nil {
		inputs, unsaved = []string{"DATA"}, append(unsaved, "DATA")
	}
	if j.Spec.TrueNetwork != nil {
		truth, unsaved = "TRUTH", append(unsaved, "TRUTH")
	}
	words := []string{"sglab", "learn"}
	for _, input := range inputs {
		if strings.HasPrefix(input, "-") {
			input = "./" + input
		}
		words = append(words, quoted(input))
	}
	read := j.Spec.Read
	files := [][2]string{{"--currents", read.Currents}, {"--power", read.Power}, {"--truth", truth}}
	read.Currents, read.Power = "", "" // the files come first
	for _, flag := range append(files, read.Flags()...) {
		if flag[1] != "" {
			words = append(words, flag[0], quoted(flag[1]))
		}
	}
	for _, param := range model.Parameters() {
		value := param.Get(j.Params)
		if value != param.Get(model.DefaultParams()) || param.Group == model.GroupPaper {
			words = append(words, param.Flag(), value)
		}
	}
	if len(unsaved) > 0 {
		words = append(words, "# first save", strings.Join(unsaved, " and "), "from memory")
	}
	return strings.Join(words, " ")
}

// quoted returns a word as a POSIX shell reads it back.
func quoted(word string) string {
	const safe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:,@%"
	if strings.Trim(word, safe) == "" {
		return cmp.Or(word, "''")
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
