package model_test

import (
	"fmt"

	"github.com/sglab/sglab/model"
)

// Setting parameters from text, as the flags, the screen and the sweeps do.
func ExampleParameters() {
	p := model.DefaultParams()
	for _, param := range model.Parameters() {
		if param.Name == "r" {
			_, err := param.Set(p, "1")
			fmt.Println(err)
			p, _ = param.Set(p, "10")
			fmt.Println(param.Flag(), param.Step(p, true).R)
		}
	}
	// Output:
	// r must be a whole number, at least 2, not "1"
	// -r 12
}
