:- module(dualcount_mutants, [main/0, mutant/5]).
:- use_module(library(dualcount)).
:- use_module(library(dualcount/calculi)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(library(time)).

/** <module> Measures the checker by the changed rules that it refutes

    swipl -O -p library=prolog -g main -t halt benchmarks/mutants.pl -- [CALCULUS ...]

Prints a line for each mutant, and the totals for each calculus. A mutant drops or changes one
condition or effect of one rule. A rule that a calculus only borrows is mutated where it is defined.
*/

%!  main is det.
main :-
    current_prolog_flag(argv, Named),
    forall(( calculus(Calculus, _, _), ( Named == [] -> true ; memberchk(Calculus, Named) ) ),
           measure(Calculus)).

measure(Calculus) :-
    findall(Verdict,
            ( mutant(Calculus, Rule, Change, Text, Options),
              verdict(Text, Options, Verdict),
              format("~w\t~w\t~w\t~w~n", [Calculus, Rule, Change, Verdict]),
              flush_output ),
            Verdicts),
    msort(Verdicts, Sorted),
    clumped(Sorted, Totals),
    format("~w\ttotal\t~w~n", [Calculus, Totals]).

%   An error names the rule, so that too tells its author that something is wrong.
verdict(Text, Options, Verdict) :-
    Check = call_with_time_limit(60, check_calculus([rules(File)|Options], report(Verdict, _, _))),
    setup_call_cleanup(tmp_file_stream(text, File, Out),
                       ( format(Out, "~s", [Text]), close(Out),
                         catch(Check, Ball, stopped(Ball, Verdict)) ),
                       delete_file(File)).

stopped(time_limit_exceeded, unknown) :- !.
stopped(error(_, _), error).

%!  mutant(?Calculus, -Rule, -Change, -Text, -Options) is nondet.
%   Text is a variant file, and Options those under which its rule applies.
mutant(Calculus, Rule, Change, Text, Options) :-
    calculus(Calculus, Module, _),
    clause(Module:rule(Rule, S0, S), Body),
    Body \= _:rule(_, _, _),
    \+ memberchk(Rule, ['JN0', 'DT']),           % unsound as they are
    (   memberchk(Rule, ['BN0L', 'BP1L'])
    ->  Options = [framework(1, 0, 1, 0, 1, 0, 1, 1)]
    ;   Options = []
    ),
    unfolded(Module:Body, Goals),
    append(Before, [Home:Goal|After], Goals),
    mutation(Goal, Before-After, S0, New, Change),
    append(Before, [Home:New|After], Mutated),
    comma_list(Mutant, Mutated),
    format(string(Text), "~k.~n~k.~n", [calculus(Calculus), (replace(Rule, S0, S) :- Mutant)]).

%   Helpers that hold a rule's conditions and effects are written out.
unfolded(Module:Body, Goals) :-
    once(comma_list(Body, Conjuncts)),
    foldl(unfold(Module), Conjuncts, Goals, []).

unfold(Module, Conjunct, Goals, Tail) :-
    strip_module(Module:Conjunct, Home, Goal),
    (   functor(Goal, Name, _),
        memberchk(Name, [back_false, back_true, block, count_and_block, count_and_flip, rule]),
        predicate_property(Home:Goal, implementation_module(Owner)),
        clause(Owner:Goal, Body)
    ->  unfolded(Owner:Body, Inner),
        append(Inner, Tail, Goals)
    ;   Goals = [Home:Goal|Tail]
    ).

%   mutation(+Goal, +Before-After, +S0, -New, -Change)
mutation(Goal, Before-After, S0, true, Change) :-
    % A test gives no value that a later goal needs.
    term_variables(S0-Before, Known),
    term_variables(Goal, Own),
    \+ ( member(Variable, Own), free_of_var(Variable, Known), \+ free_of_var(Variable, After) ),
    \+ effect(Goal, _, _),
    functor(Goal, Name, _),
    \+ memberchk(Name, [enabled, flips]),
    label(drop, Goal, Change).
mutation(Goal, _, _, S = S0, Change) :-
    effect(Goal, S0, S),
    label(drop, Goal, Change).
mutation(Goal, _, _, New, Change) :-
    altered(Goal, New, How),
    label(How, Goal, Change).

effect(Goal, S0, S) :-
    Goal =.. [Name|Arguments],
    memberchk(Name,
              [add_clause, assert_at, backtrack, count, decide, discount_flipped, finish, flip,
                     forget, propagate, propagate_at_reason, record, set_value]),
    once(append(_, [S0, S], Arguments)).

altered(Goal, New, 'other side') :-
    Goal =.. [Name, Side|Others],
    memberchk(Name, [conflict, conflicting_clause, satisfied, unit]),
    memberchk(Side-Other, [primal-dual, dual-primal]),
    New =.. [Name, Other|Others].
altered(Goal, New, How) :-
    Goal =.. [Name, Sets|Others],
    memberchk(Name, [in, no_decisions, projection, unassigned]),
    (   Sets == [x]
    ->  How = 'all inputs', Wrong = [x, y]
    ;   Sets == [x, y, s, t], How = 'only X', Wrong = [x]
    ),
    New =.. [Name, Wrong|Others].
altered(count(Models, S0, S), ( count(Models, S0, S1), count(Models, S1, S) ), twice).
altered(count(Models, S0, S), ( Models = found(_, Cubes), count(found(1, Cubes), S0, S) ),
        'as one').
altered(propagate(L, Side, R, S0, S), ( M is -L, propagate(M, Side, R, S0, S) ), negated).
altered(propagate(L, _, _, S0, S), decide(L, S0, S), 'as decision').
altered(propagate_at_reason(L, R, S0, S), assign(L, 0, implied(primal, R), S0, S), 'at level 0').
altered(decide(L, S0, S), propagate(L, primal, [L], S0, S), 'as implied').
altered(flip(I, D, Mark, S0, S), ( E is -D, flip(I, E, Mark, S0, S) ), negated).
altered(flip(I, D, flipped(Models), S0, S), flip(I, D, flipped(found(0, [])), S0, S),
        'no models') :-
    var(Models).
altered(assert_at(B, L, J, R, S0, S),
        ( C is max(B - 1, 0), K is min(J, C), assert_at(C, L, K, R, S0, S) ),
        'further back').
altered(assert_at(B, L, _, R, S0, S), assert_at(B, L, 0, R, S0, S), 'at level 0').
altered(add_clause(Side, Kind, C, S0, S),
        ( ( C = [_|D] -> true ; D = C ), add_clause(Side, Kind, D, S0, S) ),
        shortened).
altered(Value is A * B, Value is A + B, 'as sum').
altered(Value is A + B, Value is max(A, B), 'as maximum').

label(How, Goal, Change) :-
    (   ( Goal = (\+ Inner) ; Goal = once(Inner) ), Inner \= (_, _), Inner \= (_ ; _)
    ->  true
    ;   Inner = Goal
    ),
    Inner =.. [Name|Arguments],
    include(ground, Arguments, Shown),
    Label =.. [Name|Shown],
    ( Goal = (\+ _) -> Sign = 'not ' ; Sign = '' ),
    format(atom(Change), "~w ~w~w", [How, Sign, Label]).
