:- module(dualcount_components, [count_components/4]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../cnf').
:- use_module(blocked).

/** <module> Counting by components, as the production counter does */

%!  count_components(+Cnf, +Weights, +Options, -Count) is det.
%   Weights has weight(Variable, IfTrue, IfFalse) for each shown variable; the others are hidden.
%   With `blocked` among the Options, clauses blocked on hidden variables go at each node.
count_components(Cnf0, Weights, Options, Count) :-
    maplist(arg(1), Weights, Shown),
    ( memberchk(blocked, Options) -> eliminate_blocked(Cnf0, Shown, Cnf) ; Cnf = Cnf0 ),
    connected_parts(Cnf, Parts),
    foldl(times_component(Options), Parts, 1-Weights, Product-Free),
    foldl([weight(_, True, False), P0, P]>>(P is P0 * (True + False)), Free, Product, Count).

times_component(Options, Variables-Cnf, Product0-Weights0, Product-Others) :-
    partition(weighs(Variables), Weights0, Own, Others),
    (   Own = [weight(Variable, IfTrue, IfFalse)|Rest]
    ->  Negation is -Variable,
        count_under(Variable, Cnf, Rest, Options, WhenTrue),
        count_under(Negation, Cnf, Rest, Options, WhenFalse),
        Product is Product0 * (IfTrue * WhenTrue + IfFalse * WhenFalse)
    ;   satisfiable(Cnf, [])
    ->  Product = Product0
    ;   Product = 0
    ).

weighs(Variables, weight(Variable, _, _)) :-
    ord_memberchk(Variable, Variables).

count_under(Literal, Cnf, Weights, Options, Count) :-
    (   propagation_refutes(Cnf, [Literal])
    ->  Count = 0
    ;   residual(Cnf, [Literal], Residual),
        pairs_keys(Residual, Rest),
        count_components(Rest, Weights, Options, Count)
    ).
