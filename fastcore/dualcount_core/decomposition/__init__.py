"""Tree decompositions: the graph, a greedy way to find one, and the orders read off it."""
