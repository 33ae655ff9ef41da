package laplacian

import (
	"context"
	"math"
	"slices"
)

// An ordering chooses an order of elimination by approximate minimum degree
// (Amestoy, Davis and Duff, 1996). It never writes out the clique that a pivot
// leaves: the pivot becomes an element, a list of the clique's members. Nodes
// with the same neighbours merge, and are eliminated together.
type ordering struct {
	nodes    [][]int32 // a node's neighbours that no element covers; an element's members
	elements [][]int32 // the elements that a node is in
	weight   []int32   // how many nodes a node stands for; 0 once it is merged or gone
	size     []int32   // the weight of an element's members; 0 once it is absorbed
	follower []int32   // circular lists of the nodes that go together
	queue    degreeQueue

	mark    []int32 // the last pivot whose clique touched a node or an element
	outside []int32 // the weight of an element, or of a node's neighbours, outside that clique
	clique  []int32
	hashed  []uint64
}

// minimumDegree returns groups of nodes in the order to eliminate them. It gives
// up if the sum of the squared degrees is going to pass budget.
func minimumDegree(ctx context.Context, links [][]link, budget float64) (groups [][]int32, err error) {
	o, hubs := newOrdering(links)
	order := make([]int32, 0, len(links))
	for left := int32(len(links) - len(hubs)); left > 0; {
		if len(groups)%256 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		pivot, first := o.queue.pop(), len(order)
		o.eliminate(pivot, left)
		order = append(order, pivot)
		for node := o.follower[pivot]; node != pivot; node = o.follower[node] {
			order = append(order, node)
		}
		groups = append(groups, order[first:])
		left -= int32(len(order) - first)

		// Degrees seldom fall before the end, so each node left costs as much.
		count, degree := float64(len(order)-first), float64(o.size[pivot])
		budget -= count * (degree + count/2) * (degree + count/2)
		if budget < float64(left)*degree*degree/3 {
			return nil, ErrTooMuchFill
		}
	}
	for i := range hubs {
		groups = append(groups, hubs[i:i+1])
	}
	return groups, nil
}

// newOrdering leaves out the hubs, which would be read at every step and come
// last in any case.
func newOrdering(links [][]link) (o *ordering, hubs []int32) {
	n, total := len(links), 0
	o = &ordering{
		nodes: make([][]int32, n), elements: make([][]int32, n), weight: slices.Repeat([]int32{1}, n), size: make([]int32, n),
		follower: make([]int32, n), mark: slices.Repeat([]int32{-1}, n), outside: make([]int32, n),
	}
	for _, own := range links {
		total += len(own)
	}
	const usualElements = 4
	store, degree := make([]int32, total+usualElements*n), make([]int32, n)
	for i, own := range links {
		o.nodes[i], o.elements[i], store = store[:len(own):len(own)], store[len(own):][:0:usualElements], store[len(own)+usualElements:]
		for k, l := range own {
			o.nodes[i][k] = l.to
		}
		slices.Sort(o.nodes[i])
		degree[i], o.follower[i] = int32(len(own)), int32(i)
	}
	o.queue = newDegreeQueue(degree)
	for i := range int32(n) {
		if float64(degree[i]) > 10*math.Sqrt(float64(n)) {
			hubs = append(hubs, i)
			o.drop(i)
		}
	}
	return o, hubs
}

func (o *ordering) drop(node int32) {
	o.weight[node] = 0
	o.queue.remove(node)
}

// merge makes node go wherever leader goes.
func (o *ordering) merge(leader, node int32) {
	o.follower[leader], o.follower[node] = o.follower[node], o.follower[leader]
	o.drop(node)
}

// eliminate turns pivot into an element, and updates its members' degrees.
func (o *ordering) eliminate(pivot, left int32) {
	o.gather(pivot)
	for _, node := range o.clique {
		for _, e := range o.elements[node] {
			if o.mark[e] != pivot {
				o.mark[e], o.outside[e] = pivot, o.size[e]
			}
			o.outside[e] -= o.weight[node]
		}
	}
	o.hashed = o.hashed[:0]
	for _, node := range o.clique {
		o.prune(node, pivot)
	}
	o.mergeTwins()

	members := slices.DeleteFunc(o.clique, func(node int32) bool { return o.weight[node] == 0 })
	for _, node := range members {
		o.size[pivot] += o.weight[node]
	}
	for _, node := range members {
		old := o.queue.degree[node]
		degree := min(min(o.outside[node], old)+o.size[pivot], left) - o.weight[node]
		o.queue.change(node, degree-old)
	}
	o.nodes[pivot], o.elements[pivot] = append(o.nodes[pivot][:0], members...), nil
}

// gather collects the pivot's neighbours, and absorbs the elements that it is in.
func (o *ordering) gather(pivot int32) {
	o.clique, o.weight[pivot] = o.clique[:0], 0
	take := func(nodes []int32) {
		for _, node := range nodes {
			if o.weight[node] > 0 && o.mark[node] != pivot {
				o.mark[node], o.clique = pivot, append(o.clique, node)
			}
		}
	}
	take(o.nodes[pivot])
	for _, e := range o.elements[pivot] {
		take(o.nodes[e])
		o.nodes[e], o.size[e] = nil, 0
	}
}

// prune drops from a node's lists whatever the pivot's clique covers. A node
// with nothing left goes with the pivot.
func (o *ordering) prune(node, pivot int32) {
	var outside int32
	var hash uint32
	elements, nodes := o.elements[node][:0], o.nodes[node][:0]
	for _, e := range o.elements[node] {
		if o.outside[e] > 0 {
			elements, outside, hash = append(elements, e), outside+o.outside[e], hash+uint32(e)
		} else {
			o.size[e] = 0
		}
	}
	for _, other := range o.nodes[node] {
		if o.weight[other] > 0 && o.mark[other] != pivot {
			nodes, outside, hash = append(nodes, other), outside+o.weight[other], hash+uint32(other)
		}
	}
	if outside == 0 {
		o.merge(pivot, node)
		return
	}
	elements = append(elements, pivot)
	o.elements[node], o.nodes[node], o.outside[node] = elements, nodes, outside
	o.hashed = append(o.hashed, uint64(hash)<<32|uint64(node))
}

// mergeTwins merges the members of the clique that have the same lists. Every
// list keeps the order in which its entries were made, so they compare as they are.
func (o *ordering) mergeTwins() {
	slices.Sort(o.hashed)
	for i, key := range o.hashed {
		leader := int32(key)
		for _, other := range o.hashed[i+1:] {
			if other>>32 != key>>32 || o.weight[leader] == 0 {
				break
			}
			twin := int32(other)
			if o.weight[twin] > 0 && slices.Equal(o.elements[leader], o.elements[twin]) && slices.Equal(o.nodes[leader], o.nodes[twin]) {
				o.weight[leader] += o.weight[twin]
				o.merge(leader, twin)
			}
		}
	}
}
