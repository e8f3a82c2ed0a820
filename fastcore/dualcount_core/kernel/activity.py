# cython: infer_types=True
"""VSIDS: variables by their part in recent conflicts."""

import cython


class Activity:
    def __init__(self, variables: cython.int) -> None:
        self.scores.resize(variables + 1)
        self.positions.assign(variables + 1, -1)
        self.increment = 1.0

    def bump(self, variable: cython.int) -> cython.void:
        self.scores[variable] += self.increment
        if self.positions[variable] >= 0:
            self.sift_up(variable, self.positions[variable])

    def decay(self) -> cython.void:
        self.increment /= 0.95
        if self.increment > 1e100:
            for variable in range(self.scores.size()):
                self.scores[variable] *= 1e-100
            self.increment *= 1e-100

    def push(self, variable: cython.int) -> cython.int:
        if self.positions[variable] < 0:
            self.heap.push_back(variable)
            self.sift_up(variable, self.heap.size() - 1)
        return 0

    def pop(self) -> cython.int:
        """Remove the most active variable from the heap; 0 if there is none."""
        if self.heap.empty():
            return 0
        heap = self.heap.data()
        scores = self.scores.data()
        best = heap[0]
        last: cython.int = self.heap.back()
        self.heap.pop_back()
        size: cython.int = self.heap.size()
        position: cython.int = 0
        while 2 * position + 1 < size:
            child: cython.int = 2 * position + 1
            if child + 1 < size and scores[heap[child + 1]] > scores[heap[child]]:
                child += 1
            if scores[heap[child]] <= scores[last]:
                break
            heap[position] = heap[child]
            self.positions[heap[child]] = position
            position = child
        heap[position] = last
        self.positions[last] = position
        self.positions[best] = -1
        return best

    def clear(self) -> cython.void:
        """Empty the heap and keep the scores."""
        for variable in self.heap:
            self.positions[variable] = -1
        self.heap.clear()

    def sift_up(self, variable: cython.int, position: cython.int) -> cython.void:
        while position > 0:
            parent: cython.int = self.heap[(position - 1) >> 1]
            if self.scores[parent] >= self.scores[variable]:
                break
            self.heap[position] = parent
            self.positions[parent] = position
            position = (position - 1) >> 1
        self.heap[position] = variable
        self.positions[variable] = position
