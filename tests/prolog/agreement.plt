:- use_module(library(clpb), [sat_count/2]).
:- use_module(library(dualcount)).
:- use_module(library(dualcount/calculi)).
:- use_module(library(dualcount/cnf)).
:- use_module(library(dualcount/checker/cases)).
:- use_module(library(dualcount/production/blocked)).
:- use_module(library(dualcount/production/components)).
:- use_module(library(dualcount/production/ddnnf)).

random_formula(_, 0, _) :- !, fail.
random_formula(Variables, Depth, Formula) :-
    Lower is Depth - 1,
    random_member(Operator, [*, *, +, +, #, =:=, =<, <, >, >=, =\=, ~]),
    (   random_formula(Variables, Lower, A), random_formula(Variables, Lower, B)
    ->  ( Operator == (~) -> Formula = ~A ; Formula =.. [Operator, A, B] )
    ;   random_member(Variable, Variables),
        random_member(Formula, [Variable, ~Variable, Variable, ~Variable, Variable * 1 + 0])
    ).

truth(Formula, Formula) :- integer(Formula), !.
truth(~A, Value) :- !, truth(A, X), Value is 1 - X.
truth(Formula, Value) :-
    Formula =.. [Operator, A, B],
    truth(A, X),
    truth(B, Y),
    (   memberchk(Operator-Expression, [(*)-min(X, Y), (+)-max(X, Y), (#)-(X xor Y)])
    ->  Value is Expression
    ;   call(Operator, X, Y) -> Value = 1 ; Value = 0
    ).

by_truth_table(Formula, Shown, Count) :-
    term_variables(Formula, All),
    aggregate_all(count, distinct(Shown, ( maplist(between(0, 1), All), truth(Formula, 1) )), Count).

%   Hidden variables are expanded, so that only the shown ones are left to count.
clpb_count(Formula, Shown, Hidden, Count) :-
    findall(Shown-Formula, maplist(between(0, 1), Hidden), Cases),
    pairs_keys_values(Cases, Lists, Instances),
    maplist(=(Shown), Lists),
    sat_count(+(Instances), Count).

sound([calculus(Name)]) :- calculus(Name, _, _).
sound([calculus(entail), entail(Flavor)]) :- member(Flavor, [1, 3, 4]).
sound([framework(1, 0, 1, 0, 1, 0, 1, 1)]).
sound([framework(1, 0, 1, 0, 1, 0, 0, 0), dual(0)]).
sound([framework(0, 0, 0, 0, 0, 1, 0, 0), u_n(0)]).
sound([top_rules(0)]).

%   Checks one random derivation, and gives the rules that it used.
agreeing_run(Chosen, Seed, Rules) :-
    set_random(seed(Seed)),
    random_formula([_, _, _, _], 4, Formula),
    term_variables(Formula, All),
    option(calculus(Name), Chosen, dual),
    once(calculus(Name, _, Traits)),
    (   memberchk(plain, Traits) -> Shown = All, Hidden = []
    ;   memberchk(decides, Traits) -> Shown = [], Hidden = All
    ;   partition([_]>>maybe(0.7), All, Shown, Hidden)
    ),
    random_member(Encoding, [tseitin, 'plaisted-greenbaum', direct]),
    random_member(Strategy, [seed(Seed), seed(Seed), polarity(false), polarity(true)]),
    random_permutation(All, Order),
    Options = [project(Shown), encoding(Encoding), invariants(true), Strategy, order(Order)|Chosen],
    derivation(Formula, Steps, Options),
    last(Steps, step(_, Last)),
    dualcount_result:final_count(Last, Count),
    assertion(by_truth_table(Formula, Shown, Count)),
    assertion(\+ \+ clpb_count(Formula, Shown, Hidden, Count)),
    maplist(arg(1), Steps, Rules).

random_weighted_cnf(Seed, Cnf, Weights, Count) :-
    between(1, 200, Seed),
    set_random(seed(Seed)),
    random_case([], 4, case(_, Cnf, Last, _, _, _)),
    findall(weight(V, T, F), ( between(1, Last, V), random(-2, 4, T), random(-2, 4, F) ), Weights),
    maplist(arg(1), Weights, Shown),
    aggregate_all(sum(W), ( assignment(Shown, Row), satisfiable(Cnf, Row),
                            foldl(times_weight, Row, Weights, 1, W) ), Count).

times_weight(Literal, weight(_, T, F), P0, P) :-
    ( Literal > 0 -> P is P0 * T ; P is P0 * F ).

:- begin_tests(agreement).

test(sound_calculi, forall(sound(Chosen))) :-
    forall(between(1, 25, Seed), agreeing_run(Chosen, Seed, _)).

test(every_rule_fires, [forall(calculus(Name, _, Traits)), Unused == []]) :-
    ( Name == dual -> Flags = [framework(1, 1, 1, 1, 1, 1, 0, 0)] ; Flags = [] ),
    findall(Rule, ( between(1, 100, Seed),
                    set_random(seed(Seed)),
                    random_case(Traits, 3, Case),
                    case_input(Case, Input, Own),
                    append(Own, [calculus(Name), seed(Seed)|Flags], Options),
                    derivation(Input, Steps, Options),
                    member(step(Rule, _), Steps) ), Used),
    published_definition(Name, Definition),
    get_dict(rules, Definition, Rules),
    findall(Rule, ( member(Rule-_, Rules), \+ memberchk(Rule, Used) ), Unused).

test(components_and_blocked_clauses, forall(random_weighted_cnf(_, Cnf, Weights, Count))) :-
    maplist(arg(1), Weights, Shown),
    count_components(Cnf, Weights, [], Count),
    count_components(Cnf, Weights, [blocked], Count),
    eliminate_blocked(Cnf, Shown, Fewer),
    count_components(Fewer, Weights, [], Count),
    count_models(cnf(6, Cnf), Count, [project(Shown), weights(Weights)]).

test(blocked_clauses_go, Cnf == [[1, 2]]) :-
    eliminate_blocked([[1, 2], [-3, 1], [3, -1], [4, 2]], [1, 2], Cnf).

test(ddnnf, Count == Expected) :-
    Weights = [weight(1, 2, 3), weight(2, 5, 7), weight(3, 1r2, -4)],
    count_ddnnf([lit(1), lit(-1), lit(2), and([1, 2]), or([0, 3])], Weights, Count),
    count_components([[1, 2]], Weights, [], Expected).

:- end_tests(agreement).

:- begin_tests(options).

changes(d_ip(0), a * (b + c * d), [project([a]), dual(0), encoding('plaisted-greenbaum')]).
changes(Flag, (a + b) * (a + ~b) * (c + d), [encoding('plaisted-greenbaum')]) :-
    member(Flag, [d_t(1), j_p(0), j_n(1), l(1), f(0), dual(0), u_n(0), top_rules(0)]).
changes(Flag, (a + b) * (a + ~b) * (c + d), [f(0)]) :-
    member(Flag, [check_m(1), check_r(1)]).

test(each_flag_changes_some_derivation, forall(changes(Flag, Formula, Options))) :-
    between(1, 300, Seed),
    maplist(shown_run(Formula), [[seed(Seed)|Options], [Flag, seed(Seed)|Options]], [A, B]),
    A \== B,
    !.

shown_run(Formula, Options, Text) :-
    derivation(Formula, Steps, Options),
    findall(Rule-Trail-Count, ( member(step(Rule, S), Steps), state_property(S, trail(Trail)),
                                state_property(S, count(Count)) ), Text).

test(count_and_enumerate, Count-Cubes == none-[[a], [~a, b]]) :-
    count_models(a + b, Count, [count(0)]),
    findall(Cube, partial_model(a + b, Cube, [count(0)]), Cubes).

test(prolog_variables_stay_unbound, Cube == [X]) :-
    once(partial_model(X + _, Cube, [])),
    var(X).

test(bad_input, [ forall(member(F-O, [ (a - b)-[], 2-[], a-[project([b])], a-[calculus(x)], a-[l(2)],
                                       a-[speed(1)], a-[framework(1, 0)], cnf(1, [[2]])-[],
                                       (a + b)-[calculus(dpll), project([a])],
                                       a-[calculus(chrono), l(1)] ])),
                  error(dualcount(_)) ]) :-
    count_models(F, _, O).

test(counting_needs_no_memory_for_its_steps, Count == 2048) :-
    numlist(1, 12, Numbers),
    foldl([N, F0, F0 # x(N)]>>true, Numbers, 0, Parity),
    thread_self(Me),
    thread_create(( count_models(Parity, C), thread_send_message(Me, count(C)) ), Thread,
                  [stack_limit(1_000_000)]),
    thread_join(Thread),
    thread_get_message(count(Count)).

test(matrix_at_the_prompt, Verdicts == [0-sound, 1-unsound]) :-
    findall(DT-Verdict,
            framework_verdict(framework(1, DT, 0, 0, 0, 1, 0, 0), [walks(50)], report(Verdict, _, _)),
            Verdicts).

:- end_tests(options).
