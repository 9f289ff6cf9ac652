package scenarios

// eachRun visits, in order, the runs of [from, to) on which key is constant. A
// key must never return to a value it has left. Equal ends then vouch for all
// that lies between, and a million indexes take a few dozen calls.
func eachRun[K comparable](from, to int, key func(int) K, visit func(first, end int, k K)) {
	if from >= to {
		return
	}
	last := key(to - 1)
	for first := from; first < to; {
		k, end := key(first), to
		if k != last {
			inside := first
			for end = to - 1; end-inside > 1; {
				if middle := inside + (end-inside)/2; key(middle) == k {
					inside = middle
				} else {
					end = middle
				}
			}
		}
		visit(first, end, k)
		first = end
	}
}
