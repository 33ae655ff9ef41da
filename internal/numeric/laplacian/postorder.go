package laplacian

import "github.com/sglab/sglab/model"

// Postorder numbers the nodes of a spanning tree for a [Tree]. It returns each
// node's new number and, by new number, the edge from each node S but the last
// to its parent T.
//
// Every subtree gets consecutive numbers that end with its root, and the
// largest child comes first. Then nodes that are close in the tree are close in
// memory, and only about log N nodes have a child across any cut of the list.
func Postorder(tree []model.Edge) (number []int32, up []model.Edge) {
	n := len(tree) + 1
	// A node holds the exclusive or of its edges' indices, which is the index
	// of the edge to its parent once the node is a leaf.
	type node struct{ degree, edge, size, parent, largest int32 }
	nodes := make([]node, n)
	for i, e := range tree {
		for _, end := range [2]int32{e.S, e.T} {
			nodes[end].degree++
			nodes[end].edge ^= int32(i)
		}
	}
	root := int32(n - 1)
	order := make([]int32, 0, n) // children before parents
	for start := range int32(n) {
		for i := start; i != root && nodes[i].degree == 1; i = nodes[i].parent {
			child := &nodes[i]
			child.degree, child.size, child.parent = 0, child.size+1, tree[child.edge].S^tree[child.edge].T^i
			parent := &nodes[child.parent]
			if parent.size == 0 || child.size > nodes[parent.largest].size {
				parent.largest = i
			}
			parent.degree, parent.edge, parent.size = parent.degree-1, parent.edge^child.edge, parent.size+child.size
			order = append(order, i)
		}
	}

	number, up = make([]int32, n), make([]model.Edge, n-1)
	free := make([]int32, n) // the highest number left for a node's smaller children
	nodes[root].size++
	number[root], free[root] = root, root-1
	for k := len(order) - 1; k >= 0; k-- {
		i := order[k]
		child, p := nodes[i], nodes[i].parent
		if nodes[p].largest == i {
			number[i] = number[p] - nodes[p].size + child.size
		} else {
			number[i], free[p] = free[p], free[p]-child.size
		}
		free[i] = number[i] - 1
		up[number[i]] = model.Edge{S: number[i], T: number[p], W: tree[child.edge].W}
	}
	return number, up
}
