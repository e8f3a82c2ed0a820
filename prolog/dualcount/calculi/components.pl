:- module(dualcount_component_rules, []).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(ordsets)).
:- use_module('../vocabulary').

/** <module> Components with caching and learning: what the production counter does

A part is Variables-Clauses. The stack, from its top, has

  - branch(Part): the part under the latest decision, still propagating; or
  - product(Value, Parts): a branch that was split, and is worth Value times its waiting parts;

and below either, for each open decision, sum(Part, First) and the product that the part came from.
First is the value of the decision's first branch, or `none` while that is open.
*/

%!  field(?Name, +S0, -Value) is nondet.
field(stack, S0, [branch(Variables-Clauses)]) :-
    findall(Variable, ( member(Set, [x, y, s]), setup(Set, S0, Own), member(Variable, Own) ),
            Variables),
    setup(p, S0, Clauses).
field(cache, _, []).

%!  rule(?Name, +S0, -S) is nondet.

%   End: the whole formula has its value.
rule('End', S0, S) :-
    value_of(stack, S0, [product(Value, [])]),
    count(found(Value, []), S0, S1),
    finish(S1, S).

%   Fail: the trail has no model, so the branch is worth nothing.
rule('Fail', S0, S) :-
    value_of(stack, S0, [branch(_)|Below]),
    \+ has_model(S0),
    set_value(stack, [product(0, [])|Below], S0, S).

%   Unit: propagate within the part. The reason may be a learned clause.
rule('Unit', S0, S) :-
    value_of(stack, S0, [branch(Part)|_]),
    no_conflict(primal, S0),
    unit(primal, S0, Literal, Reason),
    in_part(Literal, Part),
    propagate(Literal, primal, Reason, S0, S).

%   Learn: any clause that follows from P and makes a unit in the part. This covers whatever
%   conflict analysis could find.
rule('Learn', S0, S) :-
    value_of(stack, S0, [branch(Part)|_]),
    no_conflict(primal, S0),
    no_units_in(Part, S0),
    unassigned([x, y, s], S0, Literal),
    in_part(Literal, Part),
    trail(S0, I),
    decisions(I, Decisions),
    negated(Decisions, Negations),
    clause_set([Literal|Negations], Clause),
    clauses(primal, S0, P),
    entails(P, Clause),
    add_clause(primal, redundant, Clause, S0, S).

%   Split: enter a branch only if it has a model. Learned clauses take no part in its components.
rule('Split', S0, S) :-
    value_of(stack, S0, [branch(Part)|Below]),
    no_units_in(Part, S0),
    has_model(S0),
    split(Part, S0, Product),
    set_value(stack, [Product|Below], S0, S).

%   Recall: the cache knows a part.
rule('Recall', S0, S) :-
    value_of(stack, S0, [product(Value0, Parts)|Below]),
    select(Part, Parts, Others),
    value_of(cache, S0, Cache),
    member(Part-Known, Cache),
    Value is Value0 * Known,
    set_value(stack, [product(Value, Others)|Below], S0, S).

%   Witness: a part with no relevant variable counts 1, since its branch has a model.
rule('Witness', S0, S) :-
    value_of(stack, S0, [product(Value, Parts)|Below]),
    select(Part, Parts, Others),
    is_hidden(Part, S0),
    set_value(stack, [product(Value, Others)|Below], S0, S).

%   Decide: open a part, on one of its relevant variables.
rule('Decide', S0, S) :-
    value_of(stack, S0, [product(Value, Parts)|Below]),
    select(Part, Parts, Others),
    unassigned([x], S0, Literal),
    in_part(Literal, Part),
    decide(Literal, S0, S1),
    set_value(stack, [branch(Part), sum(Part, none), product(Value, Others)|Below], S1, S).

%   Flip: the first branch is done. The second is a decision too, as no clause implies it.
rule('Flip', S0, S) :-
    value_of(stack, S0, [product(First, []), sum(Part, none)|Below]),
    trail(S0, I),
    once(at_decision(I, Before, Decision, _)),
    Flipped is -Decision,
    backtrack(Before, S0, S1),
    decide(Flipped, S1, S2),
    set_value(stack, [branch(Part), sum(Part, First)|Below], S2, S).

%   Store: both branches are done. Cache the part's value, and multiply it in.
rule('Store', S0, S) :-
    value_of(stack, S0, [product(Second, []), sum(Part, First), product(Value0, Parts)|Below]),
    First \== none,
    Total is First + Second,
    Value is Value0 * Total,
    value_of(cache, S0, Cache0),
    ord_add_element(Cache0, Part-Total, Cache),
    trail(S0, I),
    once(at_decision(I, Before, _, _)),
    backtrack(Before, S0, S1),
    set_value(cache, Cache, S1, S2),
    set_value(stack, [product(Value, Parts)|Below], S2, S).

has_model(State) :-
    trail(State, I),
    literals(I, Literals),
    clauses(primal, State, P),
    satisfiable(P, Literals).

in_part(Literal, Variables-_) :-
    variable(Literal, Variable),
    memberchk(Variable, Variables).

no_units_in(Part, State) :-
    \+ ( unit(primal, State, Literal, _), in_part(Literal, Part) ).

is_hidden(Variables-_, State) :-
    projection([x], Variables, State, []).

%   What the trail leaves of the part's clauses.
remaining(_-Clauses, State, Remaining) :-
    trail(State, I),
    literals(I, Literals),
    residual(Clauses, Literals, Residual),
    pairs_keys(Residual, Remaining).

%   Its value starts as the weight of the variables that are assigned or free.
split(Variables-Clauses, State, product(Value, Parts)) :-
    remaining(Variables-Clauses, State, Remaining),
    connected_parts(Remaining, Parts),
    pairs_keys(Parts, Sets),
    ord_union(Sets, Bound),
    subtract(Variables, Bound, Others),
    trail(State, I),
    literals(I, Literals),
    weight_over(Others, Literals, State, Value).

%!  invariant(?Name, +State) is nondet.

%   Each cached value is the count of its part alone.
invariant(cache_is_right, State) :-
    value_of(cache, State, Cache),
    forall(member((Variables-Clauses)-Value, Cache),
           ( projection([x], Variables, State, Relevant),
             aggregate_all(sum(Weight),
                           ( assignment(Relevant, Row), satisfiable(Clauses, Row),
                             weight_over(Relevant, Row, State, Weight) ),
                           Right),
             Value =:= Right )).

%!  column(?Title, +State, -Text) is nondet.

%   The stack as a calculation, in which #[...] is the count of a part.
column('Stack', State, Text) :-
    value_of(stack, State, Stack),
    foldl(frame_text(State), Stack, [], Text).
column('Cache', State, Text) :-
    value_of(cache, State, Cache),
    findall(["#[", cnf(Clauses), "]=", Value, " "], member((_-Clauses)-Value, Cache), Text).

frame_text(State, branch(Part), _, ["#[", cnf(Remaining), "]"]) :-
    remaining(Part, State, Remaining).
frame_text(_, product(Value, Parts), Inner, [Value, Factors, Inner]) :-
    findall(["*#[", cnf(Clauses), "]"], member(_-Clauses, Parts), Factors).
frame_text(_, sum(_, First), Inner, Text) :-
    ( First == none -> Text = ["*(", Inner, " + ?)"] ; Text = ["*(", First, " + ", Inner, ")"] ).
