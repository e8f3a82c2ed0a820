:- use_module(library(dualcount/cnf), [residual/3, satisfiable/2]).
:- use_module(library(dualcount/herbrand)).
:- use_module(library(dualcount/herbrand/cdcl)).

%   The oracles here read a model only as its list of literals, and match by subsumption.

signature(signature([a/0, b/0, f/1, g/2], [p/1, q/2, r/0])).

seeded(Seeds, Goal) :-
    forall(between(1, Seeds, Seed), ( set_random(seed(Seed)), assertion(Goal) )).

ground_term(Depth, Term) :-
    signature(signature(Functions, _)),
    member(Name/Arity, Functions),
    ( Arity =:= 0 -> true ; Depth > 0 ),
    Lower is Depth - 1,
    applied(Name/Arity, ground_term(Lower), Term).

ground_atom(Depth, Atom) :-
    signature(signature(_, Predicates)),
    member(Predicate, Predicates),
    applied(Predicate, ground_term(Depth), Atom).

applied(Name/Arity, Argument, Term) :-
    length(Arguments, Arity),
    maplist(Argument, Arguments),
    Term =.. [Name|Arguments].

random_term(Leaves, Depth, Term) :-
    (   Depth > 0, maybe
    ->  random_member(Function, [f/1, f/1, g/2]),
        Lower is Depth - 1,
        applied(Function, random_term(Leaves, Lower), Term)
    ;   random_member(Term, Leaves)
    ).

random_literal(Leaves, Depth, Literal) :-
    random_member(Predicate, [p/1, p/1, q/2, q/2, q/2, r/0]),
    applied(Predicate, random_term(Leaves, Depth), Atom),
    random_member(Literal, [+Atom, -Atom]).

random_list(Most, Element, List) :-
    random_between(1, Most, Length),
    length(List, Length),
    maplist(Element, List).

%   Each pattern has a ground instance at most one level deeper than the trail.
random_model(Depth, Trail, Model, Literals) :-
    signature(Signature),
    random_list(14, random_literal([a, b], Depth), Drawn),
    sort(1, @<, Drawn, Trail),   % one sign for each atom
    trail_model(Signature, Trail, Model),
    model_literals(Model, Literals).

true_in(Literals, Literal) :-
    member(Pattern, Literals),
    subsumes_term(Pattern, Literal),
    !.

has_false_instance(Literals, Depth, Clause) :-
    term_variables(Clause, Variables),
    \+ \+ ( maplist(ground_term(Depth), Variables),
            \+ ( member(Literal, Clause), true_in(Literals, Literal) ) ).

linear_and_disjoint :-
    random_model(2, _, _, Literals),
    forall(member(Literal, Literals),
           ( term_variables(Literal, All), term_singletons(Literal, Once),
             same_length(All, Once) )),
    \+ ( append(_, [One|Later], Literals), member(Other, Later),
         arg(1, One, Atom), arg(1, Other, Atom) ).

complete_and_atom_test_agrees :-
    random_model(2, _, Model, Literals),
    forall(ground_atom(2, Atom),
           (   atom_value(Model, Atom, true)
           ->  true_in(Literals, +Atom)
           ;   atom_value(Model, Atom, false), true_in(Literals, -Atom)
           )).

satisfies_its_trail :-
    random_model(2, Trail, Model, Literals),
    forall(member(Literal, Trail), ( true_in(Literals, Literal), satisfies(Model, [Literal]) )).

%   Depth 2 reaches every pattern, so the ground instances must agree in both directions.
evaluation_agrees(Holds) :-
    random_model(1, _, Model, Literals),
    random_list(3, random_literal([X, X, Y, Y, a], 1), Clause),
    truth(satisfies(Model, Clause), Holds),
    truth(\+ has_false_instance(Literals, 2, Clause), Expected),
    assertion(Holds == Expected).

%   One literal fewer may or may not change the model.
equivalence_agrees(Same) :-
    random_model(1, Trail, Model1, Literals1),
    random_select(_, Trail, Shorter),
    signature(Signature),
    trail_model(Signature, Shorter, Model2),
    model_literals(Model2, Literals2),
    truth(equivalent(Model1, Model2), Same),
    truth(forall(ground_atom(2, Atom),
                 ( truth(true_in(Literals1, +Atom), Value),
                   truth(true_in(Literals2, +Atom), Value) )),
          Expected),
    assertion(Same == Expected).

%   Symbols that the clauses lack would have no pattern, so a tautology mentions them all.
verdict_agrees(Verdict) :-
    random_list(9, random_clause, Drawn),
    Clauses = [[+r, -r, +p(f(a)), +q(b, g(a, a))]|Drawn],
    build_model(Clauses, 2, Result),
    functor(Result, Verdict, _),
    findall(Clause, ( member(Clause, Clauses), term_variables(Clause, Variables),
                      maplist(small_term, Variables) ), Instances),
    truth(ground_satisfiable(Instances), Satisfiable),
    assertion(truth(Verdict \== unsatisfiable, Satisfiable)),
    forall(( Result = satisfiable(Model, _), model_literals(Model, Literals),
             member(Clause, Clauses) ),
           assertion(\+ has_false_instance(Literals, 1, Clause))).

random_clause(Clause) :-
    random_list(2, random_literal([X, X, _, a, b], 1), Clause).

small_term(Term) :-
    member(Term, [a, b, f(a), f(b)]).

%   Each atom becomes a Prolog variable, whose value is a sign.
ground_satisfiable(Instances) :-
    maplist(maplist(sign_variable(_Atoms)), Instances, Clauses),
    assignable(Clauses).

sign_variable(Atoms, Literal, Sign-Variable) :-
    Literal =.. [Sign, Atom],
    memberchk(Atom-Variable, Atoms).

assignable(Clauses0) :-
    exclude([Clause]>>( member(Sign-Value, Clause), Sign == Value ), Clauses0, Open),
    maplist(include([_-Value]>>var(Value)), Open, Clauses),
    (   Clauses == []
    ->  true
    ;   map_list_to_pairs(length, Clauses, Pairs),
        keysort(Pairs, [_-[_-Variable|_]|_]),
        member(Variable, [+, -]),
        assignable(Clauses)
    ).

truth(Goal, Value) :-
    ( Goal -> Found = true ; Found = false ),
    Value = Found.

outcomes(Seeds, Goal, Outcomes) :-
    setof(Outcome, Seed^( between(1, Seeds, Seed), set_random(seed(Seed)), call(Goal, Outcome) ),
          Outcomes).

:- begin_tests(herbrand).

test(learning_agrees_with_plain_search, Outcomes == [false, true]) :-
    findall(Outcome,
            ( between(1, 60, Seed), set_random(seed(Seed)),
              findall(Clause,
                      ( between(1, 108, _), randseq(3, 25, Variables),
                        maplist([V, L]>>( maybe -> L = V ; L is -V ), Variables, Clause) ),
                      Cnf),
              length(Half, 90),
              append(Half, _, Cnf),
              ( satisfying_trail(25, Half, [], Lemmas, _) -> true ; Lemmas = [] ),
              (   satisfying_trail(25, Cnf, Lemmas, _, Trail)
              ->  Outcome = true,
                  assertion(( satisfiable([], Trail), residual(Cnf, Trail, []) ))
              ;   Outcome = false,
                  assertion(\+ satisfiable(Cnf, []))
              ) ),
            All),
    sort(All, Outcomes).

test(three_patterns, Literals =@= [+p(_, a, _), +p(_, f(_), _), -p(_, g(_), _)]) :-
    trail_model(signature([a/0, f/1, g/1], [p/3]), [+p(a, f(a), a), -p(a, g(a), a)], Model),
    model_literals(Model, Literals).

test(endless_trail_is_one_literal, Literals =@= [+p(_)]) :-
    Clauses = [[+p(a)], [-p(X), +p(f(X))]],
    build_model(Clauses, 5, satisfiable(Model, 1)),
    model_literals(Model, Literals),
    clauses_signature(Clauses, Signature),
    trail_model(Signature, [+p(a), +p(f(a)), +p(f(f(a)))], Generalised),
    equivalent(Model, Generalised).

test(arguments_that_do_not_matter_stay_open, Literals =@= [+q(_, a), -q(_, b)]) :-
    trail_model(signature([a/0, b/0], [q/2]), [+q(a, a), -q(a, b), +q(b, a), -q(b, b)], Model),
    model_literals(Model, Literals).

test(patterns_are_linear_and_disjoint) :- seeded(200, linear_and_disjoint).
test(patterns_are_complete) :- seeded(15, complete_and_atom_test_agrees).
test(the_model_satisfies_the_trail) :- seeded(200, satisfies_its_trail).

test(evaluation_agrees_with_instances, Outcomes == [false, true]) :-
    outcomes(150, evaluation_agrees, Outcomes).

test(equivalence_agrees_with_atoms, Outcomes == [false, true]) :-
    outcomes(40, equivalence_agrees, Outcomes).

test(verdicts_agree_with_grounding, Outcomes == [satisfiable, unknown, unsatisfiable]) :-
    outcomes(300, verdict_agrees, Outcomes).

%   The repeated literal tips the choice of the first split.
test(equivalent_with_other_patterns) :-
    Signature = signature([a/0, b/0], [q/2]),
    trail_model(Signature, [-q(a, b), +q(b, b), +q(a, a)], ByFirst),
    trail_model(Signature, [-q(a, b), +q(b, b), +q(a, a), +q(a, a)], BySecond),
    model_literals(ByFirst, First),
    model_literals(BySecond, Second),
    First \=@= Second,
    equivalent(ByFirst, BySecond).

test(a_new_constant, Signature == signature([c0/1, c1/0], [p/1])) :-
    clauses_signature([[+p(c0(_))]], Signature).

test(the_clauses_stay_unbound, true(var(X))) :-
    build_model([[+p(X)], [-p(f(X))]], 3, unsatisfiable(2)).

test(refused, [forall(member(Goal, [
        trail_model(signature([a/0], [p/1]), [+p(a), -p(a)], _),
        trail_model(signature([a/0], [p/1]), [+p(b)], _),
        trail_model(signature([f/1], [p/1]), [], _),
        ( trail_model(signature([a/0], [p/1]), [], M), satisfies(M, [-q(_)]) ),
        ( trail_model(signature([a/0], [p/1]), [], M), atom_value(M, p(b), _) ),
        ( trail_model(signature([a/0], [p/1]), [], M), trail_model(signature([b/0], [p/1]), [], N),
          equivalent(M, N) ),
        build_model([[p(a)]], 1, _),
        build_model([[-(a = a)]], 1, _),
        build_model([[-(-p)], [-p]], 1, _),
        trail_model([a/0], [], _),
        trail_model(signature([a/0, f], [p/1]), [], _),
        ( build_model([[+p]], 1, Result), satisfies(Result, [+p]) ),
        model_literals(_, _)
    ])), error(dualcount(_))]) :-
    call(Goal).

:- end_tests(herbrand).
