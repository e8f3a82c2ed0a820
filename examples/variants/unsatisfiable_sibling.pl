% Unsound: a branch is entered without a model (the fault that Sang et al. describe).
% Beside an unsatisfiable part, a learned clause prunes models of another, and its count is cached.
calculus(components).

replace('Split', S0, S) :-
    value_of(stack, S0, [branch(Part)|Below]),
    no_units_in(Part, S0),
    no_conflict(primal, S0),
    split(Part, S0, Product),
    set_value(stack, [Product|Below], S0, S).

% Only a conflict shows that a branch has no model, and a hidden part needs a test of its own.
replace('Fail', S0, S) :-
    value_of(stack, S0, [branch(_)|Below]),
    conflict(primal, S0),
    set_value(stack, [product(0, [])|Below], S0, S).

replace('Witness', S0, S) :-
    value_of(stack, S0, [product(Value0, Parts)|Below]),
    select(Variables-Clauses, Parts, Others),
    is_hidden(Variables-Clauses, S0),
    ( satisfiable(Clauses, []) -> Value = Value0 ; Value = 0 ),
    set_value(stack, [product(Value, Others)|Below], S0, S).
