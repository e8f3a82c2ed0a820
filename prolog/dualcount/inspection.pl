:- module(dualcount_inspection, [step/3, state_property/2, invariant/2, named/3]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(errors).
:- use_module(invariants, [invariant_name/1, invariant_needs/2]).
:- use_module(result).
:- use_module(state).
:- use_module(strategy, [open_state/2]).
:- use_module(trail).

/** <module> States as the library's user sees them

Failure means "no" here, so a question that makes no sense raises an error.
*/

%!  step(?Rule, +S0, -S) is nondet.
%   One application of a rule. A final state has none.
step(Rule, S0, S) :-
    checked_state(S0, State),
    setup(rules, State, Rules),
    pairs_keys(Rules, Names),
    must_be_among(rule, Names, Rule),
    dualcount_strategy:step(Rule, S0, S).

%!  invariant(?Name, +State) is nondet.
%   The named invariant holds; invariants.pl lists them. Those that read M need enumerate(1).
invariant(Name, Any) :-
    checked_state(Any, State),
    setup(invariants, State, Own),
    findall(Known, distinct(Known, ( invariant_name(Known) ; member(Known-_, Own) )), Names),
    answerable(invariant, Names, invariant_needs, State, Name),
    ( memberchk(Name-Goal, Own) -> true ; Goal = dualcount_invariants:invariant ),
    once(call(Goal, Name, State)).

%!  state_property(+State, ?Property) is nondet.
%   One of `final`, count(Count), models(Cubes), primal(Clauses) and dual(Clauses) for the
%   residuals, pending(Cubes) for the pending search space, and trail(Entries), where an entry is
%   decided(Literal), flipped(Literal, Count) or implied(Literal). Models need enumerate(1).
%   fields(Pairs) has Name-Value for what the calculus adds to the state, if anything.
state_property(Any, Property) :-
    checked_state(Any, State),
    ( var(Property) -> true ; functor(Property, Name, Arity), Key = Name/Arity ),
    answerable(property, [final/0, count/1, models/1, primal/1, dual/1, pending/1, trail/1,
                          fields/1],
               property_needs, State, Key),
    Key = Name/Arity,
    functor(Found, Name, Arity),
    once(property(Found, Any, State)),
    Property = Found.

property_needs(models/1, keeps_cubes).
property_needs(dual/1, dual).

checked_state(Any, State) :-
    (   is_state(Any)
    ->  open_state(Any, State)
    ;   refuse("expected a state, such as initial_state/3 gives", [])
    ).

%   An unbound Name ranges over those that this state can answer.
answerable(Kind, Names, Needs, State, Name) :-
    must_be_among(Kind, Names, Name),
    (   var(Name)
    ->  member(Name, Names),
        \+ lacks(Needs, Name, State, _)
    ;   lacks(Needs, Name, State, What)
    ->  refuse("~w needs ~w", [Name, What])
    ;   true
    ).

lacks(Needs, Name, State, What) :-
    call(Needs, Name, Flag),
    \+ enabled(Flag, State),
    memberchk(Flag-What, [keeps_cubes-"the option enumerate(1)", dual-"a calculus with N"]).

must_be_among(Kind, Names, Name) :-
    (   ( var(Name) ; memberchk(Name, Names) )
    ->  true
    ;   refuse("unknown ~w ~q; expected one of ~q", [Kind, Name, Names])
    ).

property(final, final(_), _).
property(fields([Pair|Pairs]), _, State) :-
    fields(State, [Pair|Pairs]).
property(count(Count), Any, State) :-
    (   Any \= final(_), enabled(count, State)
    ->  found(State, found(Count, _))
    ;   final_count(final(State), Count)
    ).
property(models(Cubes), _, State) :-
    final_cubes(final(State), Numbered),
    maplist(named(State), Numbered, Cubes).
property(primal(Clauses), _, State) :-
    named_residual(primal, State, Clauses).
property(dual(Clauses), _, State) :-
    named_residual(dual, State, Clauses).
property(pending(Cubes), _, State) :-
    trail(State, I),
    pending_space(I, Latest),
    maplist(reverse, Latest, Numbered),
    maplist(named(State), Numbered, Cubes).
property(trail(Entries), _, State) :-
    trail(State, Latest),
    reverse(Latest, I),
    maplist(named_entry(State), I, Entries).

named_residual(Side, State, Clauses) :-
    residual_of(Side, State, Residual),
    pairs_keys(Residual, Rests),
    maplist(named(State), Rests, Clauses).

named_entry(State, lit(Number, _, Mark), Entry) :-
    named(State, [Number], [Literal]),
    (   Mark == decision
    ->  Entry = decided(Literal)
    ;   Mark = flipped(found(Count, _))
    ->  Entry = flipped(Literal, Count)
    ;   Entry = implied(Literal)
    ).

%!  named(+State, +Numbers, -Literals) is det.
named(Any, Numbers, Literals) :-
    open_state(Any, State),
    setup(names, State, Names),
    maplist(named_literal(Names), Numbers, Literals).

named_literal(Names, Number, Literal) :-
    Variable is abs(Number),
    nth1(Variable, Names, Name),
    ( Number > 0 -> Literal = Name ; Literal = ~(Name) ).
