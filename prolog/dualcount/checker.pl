:- module(dualcount_checker, [check_calculus/2, check_formula/3, derivation_cost/3]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(option)).
:- use_module(library(random)).
:- use_module(checker/cases).
:- use_module(checker/coverage).
:- use_module(checker/faults).
:- use_module(checker/search).
:- use_module(checker/shrinking).
:- use_module(errors).
:- use_module(options).
:- use_module(setup).
:- use_module(state, [setup/3]).
:- use_module(strategy).
:- use_module(variants).

/** <module> Is a calculus, a framework or a variant sound?

A report is report(Verdict, Bound, Counterexample). Bound is a dict that says what was searched.
Counterexample is `none`, or counterexample(Fault, Step, Input, Options): derivation/3 replays it
from that input and those options.
*/

own_option(bound,    nonneg,                2).
own_option(walks,    nonneg,                1800).
own_option(states,   nonneg,                200000).
own_option(seed,     nonneg,                0).
own_option(only,     oneof([all, count]),   all).
own_option(weighted, oneof([auto, true, false]), auto).

%   Takes the checker's own options out of those for the calculus.
%   Cubes are kept, since they show where a count goes wrong.
plan(Given, Plan, Options) :-
    must_be(list(compound), Given),
    findall(Key, own_option(Key, _, _), Keys),
    foldl(take_option, Keys, Pairs, Given, Others),
    checked_options(Others, Checked),
    chosen_definition(Checked, Definition),
    _{traits:Traits, rules:Rules, changed:Changed} :< Definition,
    ( memberchk(counts, Traits) -> Options = Others ; Options = [enumerate(1)|Others] ),
    pairs_keys(Rules, Names),
    intersection(Changed, Names, Own),
    new_coverage(Names, Coverage),
    dict_pairs(Plan, plan, [traits-Traits, changed-Own, coverage-Coverage, options-Options|Pairs]),
    memberchk(seed-Seed, Pairs),
    set_random(seed(Seed)).

take_option(Key, Key-Value, Options0, Options) :-
    own_option(Key, Type, Default),
    !,
    Option =.. [Key, Value],
    option(Option, Options0, Default),
    Any =.. [Key, _],
    exclude(subsumes_term(Any), Options0, Options),
    ( is_of_type(Type, Value) -> true ; refuse("~q must be ~q", [Option, Type]) ).

%!  check_calculus(+Options, -Report) is det.
%   All derivations of all small cases, then random derivations of larger ones.
check_calculus(Given, report(Verdict, Bound, Counterexample)) :-
    plan(Given, Plan, Options),
    forall(( member(Option, Options), functor(Option, Name, _),
             memberchk(Name, [choices, encoding, negation, order, project, weights]) ),
           refuse("the option ~w needs a formula to check", [Name])),
    _{bound:Variables, walks:Walks, seed:Seed, traits:Own, weighted:Weighted} :< Plan,
    (   ( Weighted == false ; Weighted == auto, memberchk(plain, Own) ; memberchk(decides, Own) )
    ->  Traits = Own, WithWeights = false
    ;   Traits = [sometimes_weighted|Own], WithWeights = true
    ),
    Clauses is max(Variables, 3),
    Least is max(Variables + 1, 3),
    Worst = worst(sound, none),
    (   small_cases(Plan, Traits, Variables, Clauses, Worst)
    ->  true
    ;   Roomy is Walks // 6,
        Mixed is Walks - Roomy,
        ignore(( random_cases(Plan, Traits, Least, Mixed, Worst)
               ; random_cases(Plan, [roomy|Traits], Least, Roomy, Worst) ))
    ),
    Most is Least + 2,
    Searched = bound{variables:Variables, clauses:Clauses, walks:Walks, walk_variables:Most,
                     seed:Seed,
                     with_weights:WithWeights},
    covered(Plan, Searched, Worst, Covered),
    case_conclusion(Plan, Worst, Verdict, Counterexample),
    (   Weighted == auto, memberchk(plain, Own), Verdict \== unsound,
        is_wrong_with_weights(Plan, Least)
    ->  put_dict(fails_with_weights, Covered, true, Bound)
    ;   Bound = Covered
    ).

%   Succeeds at a decisive fault, as the next one does.
small_cases(Plan, Traits, Variables, Clauses, Worst) :-
    _{options:Options, states:States, coverage:Coverage} :< Plan,
    distinct(Pair, ( small_case(Traits, Variables, Clauses, Case),
                     case_state(Case, Options, S0),
                     maplist(setup_of(S0), [p, n, x, y], Pair) )),
    note(formulas, Coverage),
    judge(Plan, S0, Judge),
    % After one search has run out, none can make the verdict `sound`.
    ( noted(unfinished, Coverage, 0) -> Most = States ; Most is min(States, 200) ),
    explore(S0, Most, Judge, Outcome),
    keep(Outcome, Case, Worst),
    is_decisive(Outcome).

random_cases(Plan, Traits, Least, Walks, Worst) :-
    Walks > 0,
    % Walks that never end are slow, and show nothing new.
    get_dict(coverage, Plan, Coverage),
    \+ ( noted(endless, Coverage, Endless), Endless > 300 ),
    random_case(Traits, Least, Case),
    get_dict(options, Plan, Options),
    case_state(Case, Options, S0),
    judge(Plan, S0, Judge),
    walks(S0, Case, Judge, 1, Walks, Left, Worst),
    (   arg(1, Worst, Outcome), is_decisive(Outcome)
    ->  true
    ;   random_cases(Plan, Traits, Least, Left, Worst)
    ).

%   A case gets more derivations for as long as they take a rare rule.
walks(S0, Case, Judge, Wanted, Walks0, Walks, Worst) :-
    (   Wanted > 0, Walks0 > 0
    ->  arg(3, Judge, Coverage),
        ( arg(6, Case, none) -> true ; note(weighted, Coverage) ),
        ( arg(1, Judge, Table), memberchk(_-1, Table) -> true ; note(unsatisfiable, Coverage) ),
        walk(S0, Judge, Taken, Outcome),
        note_walk(Taken, Coverage, Rare),
        keep(Outcome, Case, Worst),
        (   is_decisive(Outcome)
        ->  Next = 0
        ;   Rare \== []
        ->  Next = 4
        ;   Next is Wanted - 1
        ),
        Fewer is Walks0 - 1,
        walks(S0, Case, Judge, Next, Fewer, Walks, Worst)
    ;   Walks = Walks0
    ).

setup_of(State, Key, Value) :-
    setup(Key, State, Value).

judge(Plan, S0, judge(Table, Only, Coverage)) :-
    _{only:Only, coverage:Coverage} :< Plan,
    truth_table(S0, Table),
    setup(p, S0, P),
    forall(( member(Clause, P), length(Clause, Length) ),
           note_most(longest_clause, Length, Coverage)).

keep(Outcome, Case, Worst) :-
    (   arg(1, Worst, Known), is_graver(Outcome, Known)
    ->  nb_setarg(1, Worst, Outcome),
        nb_setarg(2, Worst, Case)
    ;   true
    ).

%   The calculi without projection were published for plain counts, so this is only a remark.
is_wrong_with_weights(Plan0, Least) :-
    _{traits:Traits, walks:Walks, coverage:Covered} :< Plan0,
    coverage_data(Covered, Data),
    get_dict(fired, Data, Fired),
    findall(Name, get_dict(Name, Fired, _), Names),
    silent_coverage(Names, Coverage),
    put_dict(_{coverage:Coverage, only:count}, Plan0, Plan),
    Few is min(Walks, 400),
    Worst = worst(sound, none),
    catch(random_cases(Plan, [weighted|Traits], Least, Few, Worst), error(dualcount(_), _), true).

%   A rule that never applies would pass for sound.
covered(Plan, Searched, Worst, Bound) :-
    _{coverage:Coverage, changed:Changed, only:Only} :< Plan,
    coverage_data(Coverage, Data),
    get_dict(fired, Data, Fired),
    findall(Rule, ( member(Rule, Changed), get_dict(Rule, Fired, 0) ), Idle),
    (   Idle \== [], \+ arg(1, Worst, fault(_, _, _))
    ->  Own = _{only:Only, changed:Changed, idle_rules:Idle}
    ;   Own = _{only:Only, changed:Changed}
    ),
    foldl(put_dict, [Data, Own], Searched, Bound).

case_conclusion(Plan, worst(Outcome0, Case0), Verdict, Counterexample) :-
    _{options:Options, only:Only} :< Plan,
    (   Outcome0 = fault(_, _, _)
    ->  shrink(Options, Only, Case0-Outcome0, Case-Outcome, 150),
        case_input(Case, Input, CaseOptions),
        append(CaseOptions, Options, All),
        conclusion(Outcome, Input, All, Verdict, Counterexample)
    ;   conclusion(Outcome0, _, _, Verdict, Counterexample)
    ).

%!  check_formula(+Input, +Options, -Report) is det.
%   All derivations of one formula, as far as the budget of states goes.
check_formula(Input, Given, report(Verdict, Bound, Counterexample)) :-
    plan(Given, Plan, Options),
    _{walks:Walks, states:States, seed:Seed, weighted:Weighted} :< Plan,
    ( Weighted == auto -> true ; refuse("a given formula has its own weights, or none", []) ),
    initial_state(Input, S0, Options),
    judge(Plan, S0, Judge),
    search_both_ways(S0, States, Walks, Judge, Found),
    covered(Plan, bound{formula:true, states:States, walks:Walks, seed:Seed}, worst(Found), Bound),
    ( Found = fault(_, _, _) -> shortest(S0, 3000, Judge, Found, Outcome) ; Outcome = Found ),
    conclusion(Outcome, Input, Options, Verdict, Counterexample).

conclusion(sound, _, _, sound, none).
conclusion(exhausted, _, _, unknown, none).
conclusion(fault(Finding, Fault, Choices), Input, Options0, Verdict,
           counterexample(Fault, Step, Input, Options)) :-
    once(verdict(Finding, Verdict)),
    Options = [choices(Choices)|Options0],
    initial_state(Input, S0, Options),
    run(S0, [_, State, [State|Later], Later]>>true, States, [], _),
    fault_step(Fault, [S0|States], Step).

%!  derivation_cost(+Input, +Options, -Steps) is det.
%   The length of the preferred derivation; `none` if it does not end in ten million inferences.
derivation_cost(Input, Given, Steps) :-
    plan(Given, _, Options),
    initial_state(Input, S0, Options),
    Run = run(S0, [_, _, N0, N]>>succ(N0, N), 0, Length, Last),
    catch(call_with_inference_limit(Run, 10_000_000, _), error(dualcount(_), _), true),
    ( nonvar(Last), Last = final(_) -> Steps = Length ; Steps = none ).
