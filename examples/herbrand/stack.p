% Can a stack of bits be ready with a zero on top? There are infinitely many stacks, and a model
% of these clauses shows that nothing forces such a stack to be ready.
cnf(start, axiom, ready(empty)).
cnf(push_one, axiom, ~ready(S) | ready(one(S))).
cnf(push_zero, axiom, ~ready(S) | waiting(zero(S))).
cnf(resume, axiom, ~waiting(S) | ready(one(S))).
cnf(exclusive, axiom, ~ready(S) | ~waiting(S)).
cnf(zero_on_top, negated_conjecture, ~ready(zero(S))).
