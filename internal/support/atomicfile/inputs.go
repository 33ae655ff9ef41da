package atomicfile

import "context"

type inputsKey struct{}

// CollectInputs returns a context under which [AddInput] appends to paths.
func CollectInputs(ctx context.Context, paths *[]string) context.Context {
	return context.WithValue(ctx, inputsKey{}, paths)
}

// AddInput records a file that must not be written over although the user never
// named it, such as one that a netlist includes. It is not safe for concurrent use.
func AddInput(ctx context.Context, path string) {
	if paths, ok := ctx.Value(inputsKey{}).(*[]string); ok {
		*paths = append(*paths, path)
	}
}
