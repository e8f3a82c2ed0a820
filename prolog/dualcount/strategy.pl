:- module(dualcount_strategy, [step/3, numbered_step/3, random_step/3, run/5, open_state/2]).
:- use_module(library(lists)).
:- use_module(library(option)).
:- use_module(library(random)).
:- use_module(errors).
:- use_module(invariants).
:- use_module(state).

:- meta_predicate run(+, 4, +, -, -).

/** <module> The step relation, and ways to choose among its steps

A choice is Rule-N: the Nth application of that rule.
*/

%!  step(?Rule, +S0, -S) is nondet.
%   One application of a rule. A final state has none.
step(Rule, S0, S) :-
    setup(rules, S0, Rules),
    member(Rule-Goal, Rules),
    call(Goal, Rule, S0, S).

%!  numbered_step(?Choice, +S0, -S) is nondet.
numbered_step(Rule-Nth, S0, S) :-
    setup(rules, S0, Rules),
    member(Rule-Goal, Rules),
    call_nth(call(Goal, Rule, S0, S), Nth).

%!  random_step(-Choice, +S0, -S) is semidet.
%   A random applicable rule, then a random application of it.
random_step(Rule-Nth, S0, S) :-
    setup(rules, S0, Rules),
    random_permutation(Rules, Shuffled),
    member(Rule-Goal, Shuffled),
    aggregate_all(count, call(Goal, Rule, S0, _), Count),
    Count > 0,
    !,
    random_between(1, Count, Nth),
    call_nth(call(Goal, Rule, S0, S), Nth).

%   The first rule that applies, except that a jump which would discount models gives way to a
%   flip, and that P forgets a clause once it has learned many.
preferred_step(Rule, S0, S) :-
    (   S0 \= final(_),
        added_clauses(primal, redundant, S0, Learned),
        length(Learned, Size),
        Size > 50,
        Rule = 'FP',
        step(Rule, S0, S)
    ;   step(Rule, S0, S),
        ( Rule == 'JP0' -> found(S0, Found), found(S, Found) ; true )
    ;   step(Rule, S0, S)
    ),
    !.

%!  run(+S0, :Observer, +Seen0, -Seen, -Last) is det.
%   Take steps until none is left, folding call(Observer, Rule, State, Seen0, Seen) over them.
%   The option choices(List) gives the steps and ends the run; a seed above 0 makes them random.
run(S0, Observer, Seen0, Seen, Last) :-
    open_state(S0, State),
    setup(options, State, Options),
    (   option(choices(Choices), Options)
    ->  Plan = choices(Choices, 1)
    ;   option(seed(Seed), Options), Seed > 0
    ->  set_random(seed(Seed)),
        Plan = random
    ;   Plan = preferred(S0, 1)
    ),
    option(invariants(Checked), Options, false),
    run(Plan, Checked, S0, Observer, Seen0, Seen, Last).

run(Plan0, Checked, S0, Observer, Seen0, Seen, Last) :-
    (   planned_step(Plan0, Plan, Rule, S0, S)
    ->  (   Checked == true, broken_invariant(S, Name)
        ->  refuse("~w breaks the invariant ~w", [Rule, Name])
        ;   true
        ),
        once(call(Observer, Rule, S, Seen0, Seen1)),
        run(Plan, Checked, S, Observer, Seen1, Seen, Last)
    ;   Seen = Seen0,
        Last = S0
    ).

%   The landmark moves on at each power of two, so any cycle comes to contain it (Brent's method).
planned_step(preferred(Landmark0, Step), preferred(Landmark, Next), Rule, S0, S) :-
    preferred_step(Rule, S0, S),
    (   S == Landmark0
    ->  refuse("~w leads back to an earlier state, so this derivation never ends", [Rule])
    ;   true
    ),
    Next is Step + 1,
    ( Step /\ Next =:= 0 -> Landmark = S ; Landmark = Landmark0 ).
planned_step(random, random, Rule, S0, S) :-
    random_step(Rule-_, S0, S).
planned_step(choices([Rule-Nth|Choices], Position), choices(Choices, Next), Rule, S0, S) :-
    (   numbered_step(Rule-Nth, S0, S)
    ->  Next is Position + 1
    ;   alternatives(S0, Text),
        refuse("step ~d, ~w:~w, does not apply; ~w", [Position, Rule, Nth, Text])
    ).

alternatives(final(_), "the search has ended") :- !.
alternatives(S0, Text) :-
    setup(rules, S0, Rules),
    findall(Word,
            ( member(Rule-_, Rules),
              aggregate_all(count, step(Rule, S0, _), Count),
              (   Count =:= 1
              ->  Word = Rule
              ;   Count > 1, format(atom(Word), "~w:1-~d", [Rule, Count])
              ) ),
            Words),
    atomic_list_concat(Words, ', ', Listed),
    ( Words == [] -> Text = "no rule does" ; atom_concat('these do: ', Listed, Text) ).

%!  open_state(+State, -Inner) is det.
%   The state itself, or the one that a final state ended in.
open_state(final(State), State) :- !.
open_state(State, State).
