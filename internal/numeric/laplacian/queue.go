package laplacian

// A degreeQueue yields the node of least degree. It keeps a circular list of
// nodes for each degree; the entries after the nodes' own are the lists' heads.
type degreeQueue struct {
	degree     []int32
	next, prev []int32
	lowest     int32 // no list below this has a node
}

func newDegreeQueue(degree []int32) degreeQueue {
	const maxLists = 1 << 14 // nodes of higher degree share the last
	n := len(degree)
	lists := min(n, maxLists)
	q := degreeQueue{degree: degree, next: make([]int32, n+lists), prev: make([]int32, n+lists)}
	for head := int32(n); head < int32(n+lists); head++ {
		q.next[head], q.prev[head] = head, head
	}
	for node := range int32(n) {
		q.insert(node)
	}
	return q
}

// insert puts node last in its list. Taking the nodes that have waited longest
// spreads the eliminations evenly over the network, which makes less fill.
func (q *degreeQueue) insert(node int32) {
	list := min(max(q.degree[node], 0), int32(len(q.next)-len(q.degree)-1))
	q.lowest = min(q.lowest, list)
	head := int32(len(q.degree)) + list
	last := q.prev[head]
	q.next[last], q.prev[node], q.next[node], q.prev[head] = node, last, head, node
}

func (q *degreeQueue) remove(node int32) {
	q.next[q.prev[node]], q.prev[q.next[node]] = q.next[node], q.prev[node]
}

func (q *degreeQueue) change(node, by int32) {
	q.remove(node)
	q.degree[node] += by
	q.insert(node)
}

func (q *degreeQueue) pop() int32 {
	for ; ; q.lowest++ {
		head := int32(len(q.degree)) + q.lowest
		if node := q.next[head]; node != head {
			q.remove(node)
			return node
		}
	}
}
