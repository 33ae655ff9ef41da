package cli

import (
	"flag"
	"fmt"
	"go/types"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/tools/go/packages"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/sweep"
	"github.com/sglab/sglab/model"
)

var promise = flag.Bool("promise", false, "add new names, flags and JSON fields to "+promisesFile)

const promisesFile = "testdata/promises.list"

// TestPromises fails when an exported name, a flag or a JSON field disappears or
// changes its type, and when a new one has not been listed.
func TestPromises(t *testing.T) {
	offered := slices.Concat(exportedNames(t), commandLine(newRoot()))
	for command, report := range map[string]any{
		"learn": model.Report{}, "compare": model.Scores{}, "measure": measureReport{},
		"inspect": inspection{}, "sweep": sweepReport{}, "reproduce": reproduceReport{}, "reduce": run.ReduceReport{},
	} {
		offered = append(offered, jsonFields("json "+command+" ", reflect.TypeOf(report))...)
	}
	for _, column := range (sweep.Results{}).Table()[0] {
		offered = append(offered, "json sweep runs."+column)
	}
	text, err := os.ReadFile(promisesFile)
	if err != nil {
		t.Fatal(err)
	}
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range promised {
		if !slices.Contains(offered, line) {
			t.Errorf("broken promise: %s", line)
		}
	}
	for _, line := range offered {
		switch {
		case slices.Contains(promised, line):
		case *promise:
			promised = append(promised, line)
		default:
			t.Errorf("not yet promised (run this test with -promise): %s", line)
		}
	}
	if *promise {
		slices.Sort(promised)
		if err := os.WriteFile(promisesFile, []byte(strings.Join(promised, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for commands := []*cobra.Command{newRoot()}; len(commands) > 0; {
		cmd := commands[0]
		commands = append(commands[1:], cmd.Commands()...)
		if !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s has no example of its use", cmd.CommandPath())
		}
	}
}

func exportedNames(t *testing.T) (lines []string) {
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedTypes, Dir: "../.."}, "./model", "./sgl", "./sample", "./loaders", "./tui")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal("the packages do not load:", err)
	}
	short := func(p *types.Package) string {
		if strings.Contains(p.Path(), "/internal/") {
			t.Errorf("a public name has a type from %s", p.Path())
		}
		return p.Name()
	}
	for _, p := range loaded {
		for _, name := range p.Types.Scope().Names() {
			object := p.Types.Scope().Lookup(name)
			// The hosted entry points take a type that no other module can make.
			if !object.Exported() || p.Types.Name() == "tui" && (name == "RunHosted" || name == "NewHosted") {
				continue
			}
			prefix, kind := "go "+p.Types.Name()+"."+name, object.Type()
			if constant, ok := object.(*types.Const); ok && types.Unalias(kind) != kind.Underlying() {
				prefix += " = " + constant.Val().String() // the word in files and flags
			}
			if _, isType := object.(*types.TypeName); !isType {
				lines = append(lines, prefix+" "+types.TypeString(kind, short))
				continue
			}
			for method := range types.NewMethodSet(types.NewPointer(kind)).Methods() {
				if method.Obj().Exported() {
					lines = append(lines, prefix+"."+method.Obj().Name()+" "+types.TypeString(method.Type(), short))
				}
			}
			record, isStruct := kind.Underlying().(*types.Struct)
			if !isStruct {
				lines = append(lines, prefix+" type "+types.TypeString(kind.Underlying(), short))
				continue
			}
			lines = append(lines, prefix+" type struct")
			for field := range record.Fields() {
				if field.Exported() {
					lines = append(lines, prefix+"."+field.Name()+" "+types.TypeString(field.Type(), short))
				}
			}
		}
	}
	return lines
}

func commandLine(cmd *cobra.Command) []string {
	cmd.InitDefaultVersionFlag()
	lines := []string{"command " + cmd.CommandPath()}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		lines = append(lines, fmt.Sprintf("flag %s --%s", cmd.CommandPath(), f.Name))
		if f.Shorthand != "" {
			lines = append(lines, fmt.Sprintf("flag %s -%s", cmd.CommandPath(), f.Shorthand))
		}
	})
	for _, sub := range cmd.Commands() {
		lines = append(lines, commandLine(sub)...)
	}
	return lines
}

func jsonFields(prefix string, kind reflect.Type) (lines []string) {
	for kind.Kind() == reflect.Pointer || kind.Kind() == reflect.Slice {
		kind = kind.Elem()
	}
	if kind.Kind() != reflect.Struct {
		return nil
	}
	for _, field := range reflect.VisibleFields(kind) {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" && name != "-" {
			lines = append(append(lines, prefix+name), jsonFields(prefix+name+".", field.Type)...)
		}
	}
	return lines
}
