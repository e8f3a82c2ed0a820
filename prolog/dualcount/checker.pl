:- module(dualcount_checker, [check_calculus/2, check_formula/3, derivation_cost/3]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(option)).
:- use_module(calculi).
:- use_module(checker/cases).
:- use_module(checker/faults).
:- use_module(checker/search).
:- use_module(errors).
:- use_module(setup).
:- use_module(state, [setup/3]).
:- use_module(strategy).
:- use_module(variants, [idle_rules/3]).

/** <module> Is a calculus, a framework or a variant sound?

A report is report(Verdict, Bound, Counterexample). Bound is a dict that says what was searched.
Counterexample is `none`, or counterexample(Fault, Step, Input, Options): derivation/3 replays it
from that input and those options.
*/

default_budget(bound, 2).
default_budget(walks, 1500).
default_budget(states, 200000).
default_budget(seed, 0).

%   Takes the checker's own options out of those for the calculus.
budget(Given, Budget, [enumerate(1)|Options]) :-
    must_be(list(compound), Given),
    findall(Key-Default, default_budget(Key, Default), Defaults),
    foldl(take_budget, Defaults, Pairs, Given, Options),
    dict_pairs(Budget, budget, Pairs).

take_budget(Key-Default, Key-Value, Options0, Options) :-
    Option =.. [Key, Value],
    option(Option, Options0, Default),
    Any =.. [Key, _],
    exclude(subsumes_term(Any), Options0, Options),
    must_be(nonneg, Value).

%!  check_calculus(+Options, -Report) is det.
%   All derivations of all small cases, then random derivations of larger ones.
check_calculus(Given, Report) :-
    noting_idle_rules(Given, search_cases(Given), Report).

%   A rule that never applies would pass for sound.
noting_idle_rules(Given, Search, report(Verdict, Bound, Counterexample)) :-
    idle_rules(Given, call(Search, report(Verdict, Searched, Counterexample)), Idle),
    (   Idle \== [], Counterexample == none
    ->  put_dict(idle_rules, Searched, Idle, Bound)
    ;   Bound = Searched
    ).

search_cases(Given, report(Verdict, Bound, Counterexample)) :-
    budget(Given, Budget, Options),
    forall(( member(Option, Options), functor(Option, Name, _),
             memberchk(Name, [choices, encoding, negation, order, project, weights]) ),
           refuse("the option ~w needs a formula to check", [Name])),
    _{bound:Variables, walks:Walks, states:States, seed:Seed} :< Budget,
    chosen_calculus(Options, Calculus),
    once(calculus(Calculus, _, Traits)),
    Clauses is max(Variables, 3),
    First is max(Variables + 1, 3),
    Last is First + 2,
    Bound = bound{variables:Variables, clauses:Clauses, walks:Walks, walk_variables:Last, seed:Seed},
    set_random(seed(Seed)),
    Worst = worst(sound),
    (   (   distinct(Pair, ( small_case(Traits, Variables, Clauses, Case),
                             case_state(Case, Options, S0),
                             maplist(setup_of(S0), [p, n, x, y], Pair) )),
            explore(S0, States, Outcome)
        ;   between(1, Walks, Walk),
            random_member(More, [0, 0, 1, 1, 1, 2]),
            Size is First + More,
            random_case(Traits, Size, Case),
            case_state(Case, Options, S0),
            ( Walk mod 7 =:= 0 -> Invariants = true ; Invariants = false ),
            walk(S0, Invariants, Outcome)
        ),
        is_decisive(Outcome, Case, Worst)
    ->  Found = Case-Outcome
    ;   arg(1, Worst, Found)
    ),
    (   Found = Large-fault(Fault0, Choices0)
    ->  shrink(Large, Options, fault(Fault0, Choices0), Small, Fault),
        case_input(Small, Input, CaseOptions),
        append(CaseOptions, Options, All),
        conclusion(Fault, Input, All, Verdict, Counterexample)
    ;   conclusion(Found, _, _, Verdict, Counterexample)
    ).

setup_of(State, Key, Value) :-
    setup(Key, State, Value).

%   Lesser outcomes are kept, in case nothing worse turns up.
is_decisive(Outcome, Case, Worst) :-
    (   Outcome = fault(invariant(_), _)
    ->  ( arg(1, Worst, _-_) -> true ; nb_setarg(1, Worst, Case-Outcome) ),
        fail
    ;   Outcome == exhausted
    ->  ( arg(1, Worst, sound) -> nb_setarg(1, Worst, exhausted) ; true ),
        fail
    ;   Outcome = fault(_, _)
    ).

case_state(Case, Options, S0) :-
    case_input(Case, Input, CaseOptions),
    append(CaseOptions, Options, All),
    initial_state(Input, S0, All).

%   Moves to a smaller case for as long as one shows the same kind of fault.
shrink(Case0, Options, Outcome0, Case, Outcome) :-
    Outcome0 = fault(Fault0, _),
    functor(Fault0, Kind, _),
    (   smaller_case(Case0, Case1),
        case_state(Case1, Options, S0),
        search_both_ways(S0, 300, 60, Outcome1),
        Outcome1 = fault(Fault1, _),
        functor(Fault1, Kind, _)
    ->  shrink(Case1, Options, Outcome1, Case, Outcome)
    ;   Case = Case0,
        Outcome = Outcome0
    ).

%   Random derivations reach what a depth-first search that runs out of budget does not.
search_both_ways(S0, States, Walks, Outcome) :-
    explore(S0, States, Explored),
    (   Explored == exhausted,
        between(1, Walks, _),
        walk(S0, false, Walked),
        Walked \== sound
    ->  Outcome = Walked
    ;   Outcome = Explored
    ).

%!  check_formula(+Input, +Options, -Report) is det.
%   All derivations of one formula, as far as the budget of states goes.
check_formula(Input, Given, Report) :-
    noting_idle_rules(Given, search_formula(Input, Given), Report).

search_formula(Input, Given, report(Verdict, Bound, Counterexample)) :-
    budget(Given, Budget, Options),
    _{walks:Walks, states:States, seed:Seed} :< Budget,
    Bound = bound{formula:true, states:States, walks:Walks, seed:Seed},
    initial_state(Input, S0, Options),
    set_random(seed(Seed)),
    search_both_ways(S0, States, Walks, Outcome),
    conclusion(Outcome, Input, Options, Verdict, Counterexample).

conclusion(sound, _, _, sound, none).
conclusion(exhausted, _, _, unknown, none).
conclusion(fault(Fault, Choices), Input, Options0, Verdict,
           counterexample(Fault, Step, Input, Options)) :-
    fault_verdict(Fault, Verdict),
    Options = [choices(Choices)|Options0],
    initial_state(Input, S0, Options),
    run(S0, [_, State, [State|Later], Later]>>true, States, [], _),
    fault_step(Fault, [S0|States], Step).

%!  derivation_cost(+Input, +Options, -Steps) is det.
%   The length of the preferred derivation; `none` if it does not end in ten million inferences.
derivation_cost(Input, Given, Steps) :-
    budget(Given, _, Options),
    initial_state(Input, S0, Options),
    Run = run(S0, [_, _, N0, N]>>succ(N0, N), 0, Length, Last),
    catch(call_with_inference_limit(Run, 10_000_000, _), error(dualcount(_), _), true),
    ( nonvar(Last), Last = final(_) -> Steps = Length ; Steps = none ).
