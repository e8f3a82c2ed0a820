:- module(dualcount_ddnnf, [count_ddnnf/3]).
:- use_module(library(apply)).
:- use_module(library(lists)).

/** <module> Counting on a d-DNNF in one pass */

%!  count_ddnnf(+Nodes, +Weights, -Count) is det.
%   Nodes lists lit(Literal), and(Children) and or(Children), children first and the root last; a
%   child is a position from 0. Weights has weight(Variable, IfTrue, IfFalse) for each variable.
%   The children of an `and` share no variable, and those of an `or` no model.
count_ddnnf(Nodes, Weights, Count) :-
    same_length(Nodes, Values),
    Table =.. [values|Values],
    maplist(node_value(Weights, Table), Nodes, Values),
    last(Values, Root),
    maplist(arg(1), Weights, Unsorted),
    sort(Unsorted, All),
    add_smoothed(Weights, All, Root, 0, Count).

%   A value is Variables-Count: the node's weight over the variables below it.
node_value(Weights, _, lit(Literal), [Variable]-Weight) :-
    !,
    Variable is abs(Literal),
    memberchk(weight(Variable, IfTrue, IfFalse), Weights),
    ( Literal > 0 -> Weight = IfTrue ; Weight = IfFalse ).
node_value(Weights, Table, Node, Variables-Count) :-
    Node =.. [Kind, Children],
    maplist(child_value(Table), Children, Values),
    pairs_keys_values(Values, Sets, Counts),
    ord_union(Sets, Variables),
    (   Kind == and
    ->  foldl([Factor, P0, P]>>(P is P0 * Factor), Counts, 1, Count)
    ;   foldl(add_smoothed(Weights, Variables), Values, 0, Count)
    ).

child_value(Table, Child, Value) :-
    Position is Child + 1,
    arg(Position, Table, Value).

%   Variables that a child does not mention are free in it.
add_smoothed(Weights, Variables, Own-Count, Sum0, Sum) :-
    ord_subtract(Variables, Own, Free),
    foldl(times_both(Weights), Free, Count, Smoothed),
    Sum is Sum0 + Smoothed.

times_both(Weights, Variable, Product0, Product) :-
    memberchk(weight(Variable, IfTrue, IfFalse), Weights),
    Product is Product0 * (IfTrue + IfFalse).
