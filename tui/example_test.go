package tui_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui"
)

// Open the workbench on a network in memory, and keep what the user learned.
func ExampleRunResult() {
	ring := model.Graph{Nodes: 12}
	for i := range int32(12) {
		ring.Edges = append(ring.Edges, model.Edge{S: min(i, (i+1)%12), T: max(i, (i+1)%12), W: 1})
	}
	options := tui.Options{Input: "ring", Data: &model.Input{Network: &ring}}

	// In place of a user at a terminal, this quits once there is a result.
	unattended := []tea.ProgramOption{
		tea.WithInput(strings.NewReader("")), tea.WithOutput(io.Discard),
		tea.WithFilter(func(m tea.Model, msg tea.Msg) tea.Msg {
			if tui.ResultOf(m) != nil {
				return tea.QuitMsg{}
			}
			return msg
		}),
	}

	result, err := tui.RunResult(context.Background(), options, unattended...)
	if err != nil {
		log.Fatal(err)
	}
	if result != nil {
		fmt.Println("learned a network of", result.Graph.Nodes, "nodes")
	}
	// Output: learned a network of 12 nodes
}
