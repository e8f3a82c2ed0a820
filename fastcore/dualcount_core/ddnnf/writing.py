# cython: infer_types=True
"""Writes a pruned graph as the text of d4 or c2d."""

import cython
from cython.cimports.dualcount_core.ddnnf.graph import FALSE_NODE, TRUE_NODE, Graph
from cython.cimports.dualcount_core.meter import Meter, spend
from cython.cimports.libcpp.string import string, to_string
from cython.cimports.libcpp.vector import vector


def d4_text(graph: Graph, meter: Meter) -> bytes:
    if graph.root == FALSE_NODE:
        return b"o 1 0\nf 2 0\n1 2 0\n"
    writer: D4Writer = D4Writer(graph)
    for index in range(TRUE_NODE + 1, graph.nodes.size()):
        spend(meter, 100 + 20 * graph.nodes[index].literal_count)
        writer.write_node(index)
    writer.write_arc(1, graph.root)
    return writer.text


@cython.final
@cython.cclass
class D4Writer:
    """As in d4's own files, literals stand only on the arcs of ORs."""

    graph: Graph
    text: string
    declared: cython.int
    bodies: vector[cython.int]  # by node: the name of what it is without its literals
    wrappers: vector[cython.int]  # by node: the name of an OR with it as the one arc, or 0

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.text = b"o 1 0\nt 2 0\n"
        self.declared = 2
        self.bodies.resize(graph.nodes.size(), 2)
        self.wrappers.resize(graph.nodes.size())

    @cython.cfunc
    def declare(self, kind: cython.char) -> cython.int:
        self.declared += 1
        self.text.push_back(kind)
        put(cython.address(self.text), self.declared)
        self.text.append(b" 0\n")
        return self.declared

    @cython.cfunc
    def write_arc(self, source: cython.int, child: cython.int) -> cython.int:
        node = self.graph.nodes[child]
        self.text.append(to_string(source))
        put(cython.address(self.text), self.bodies[child])
        for arc in range(node.literal_count):
            literal = self.graph.dimacs(self.graph.literals[node.first_literal + arc])
            put(cython.address(self.text), literal)
        self.text.append(b" 0\n")
        return 0

    @cython.cfunc
    def name_of(self, child: cython.int) -> cython.int:
        if not self.graph.nodes[child].literal_count:
            return self.bodies[child]
        if not self.wrappers[child]:
            self.wrappers[child] = self.declare(ord("o"))
            self.write_arc(self.wrappers[child], child)
        return self.wrappers[child]

    @cython.cfunc
    def write_node(self, index: cython.int) -> cython.int:
        node = self.graph.nodes[index]
        children = self.graph.children.data() + node.first_child
        if node.is_or:
            self.bodies[index] = self.declare(ord("o"))
            for arc in range(node.child_count):
                self.write_arc(self.bodies[index], children[arc])
        elif node.child_count == 1:
            self.bodies[index] = self.name_of(children[0])
        elif node.child_count:
            self.bodies[index] = self.declare(ord("a"))
            for arc in range(node.child_count):
                name: cython.int = self.name_of(children[arc])
                self.text.append(to_string(self.bodies[index]))
                put(cython.address(self.text), name)
                self.text.append(b" 0\n")
        return 0


def c2d_text(graph: Graph, variables: int, meter: Meter) -> bytes:
    if graph.root <= TRUE_NODE:
        return f"nnf 1 0 {variables}\n{'A 0' if graph.root == TRUE_NODE else 'O 0 0'}\n".encode()
    text = cython.declare(string)
    literals = cython.declare(vector[cython.int])
    children = cython.declare(vector[cython.int])
    node_lines = cython.declare(vector[cython.int])
    literal_lines = cython.declare(vector[cython.int])
    marks = cython.declare(vector[cython.int])
    node_lines.resize(graph.nodes.size())
    literal_lines.resize(2 * graph.origins.size(), -1)
    marks.resize(2 * graph.origins.size())
    lines: cython.int = 0
    edges: cython.longlong = 0
    # TRUE_NODE is no child in a d-DNNF: an AND drops it, and it overlaps any sibling in an OR.
    for index in range(TRUE_NODE + 1, graph.nodes.size()):
        graph.open_node(index, cython.address(literals), cython.address(children))
        spend(meter, 20 * (2 + literals.size() + children.size()))
        for literal in literals:
            if literal_lines[literal] < 0:
                text.push_back(ord("L"))
                put(cython.address(text), graph.dimacs(literal))
                text.push_back(10)
                literal_lines[literal] = lines
                lines += 1
        if graph.lone_literal(index):
            node_lines[index] = literal_lines[literals[0]]
            continue
        if graph.nodes[index].is_or:
            decision: cython.int = decision_of(graph, index, marks.data())
            if decision & 1:
                children[0], children[1] = children[1], children[0]
            text.push_back(ord("O"))
            put(cython.address(text), graph.origins[decision >> 1])
        else:
            text.push_back(ord("A"))
        put(cython.address(text), literals.size() + children.size())
        for literal in literals:
            put(cython.address(text), literal_lines[literal])
        for child in children:
            put(cython.address(text), node_lines[child])
        text.push_back(10)
        edges += literals.size() + children.size()
        node_lines[index] = lines
        lines += 1
    return f"nnf {lines} {edges} {variables}\n".encode() + cython.cast(bytes, text)


@cython.cfunc
@cython.exceptval(check=False)
def decision_of(graph: Graph, index: cython.int, marks: cython.p_int) -> cython.int:
    """A literal of the OR's first child whose negation the only other child has, or 0."""
    if graph.nodes[index].child_count != 2:
        return 0
    children = graph.children.data() + graph.nodes[index].first_child
    node = graph.nodes[children[1]]
    for arc in range(node.literal_count):
        marks[graph.literals[node.first_literal + arc] ^ 1] = index
    node = graph.nodes[children[0]]
    for arc in range(node.literal_count):
        if marks[graph.literals[node.first_literal + arc]] == index:
            return graph.literals[node.first_literal + arc]
    return 0


@cython.cfunc
@cython.exceptval(-1)
def put(text: cython.pointer[string], number: cython.int) -> cython.int:
    text.push_back(32)
    text.append(to_string(number))
    return 0
