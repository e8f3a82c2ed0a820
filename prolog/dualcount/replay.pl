:- module(dualcount_replay, [replay/4]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(strategy).
:- use_module(vocabulary).

/** <module> Follows another implementation's derivation with the rules themselves

An event is event(Rule, Clause, Entries, Count). Entries and Count are the trail and M after the
step. An entry is entry(Literal, Level, Kind, Models), whose unbound arguments match anything.
Clause is `none`, or the rule's clause: a reason, a learned clause, a negated model.

The rules find a learned clause by plain resolution, and an engine may know a shorter one. So the
engine's clause is first shown to be entailed and put into P, where the rule finds it in conflict.
*/

%!  replay(+Events, +S0, -Steps, -Rejection) is det.
%   Steps lists step(Rule, State) as far as the events are legal. Rejection is `none`, or
%   rejection(Number, Rule, Cause) for the first that is not.
replay(Events, S0, [step(start, S0)|Steps], Rejection) :-
    replay(Events, 1, S0, Steps, Rejection).

replay([], _, _, [], none).
replay([Event|Events], Number, S0, Steps, Rejection) :-
    Event = event(Rule, _, _, _),
    (   S0 \= final(_), once(( application(Event, S0, S), reaches(Event, S) ))
    ->  Steps = [step(Rule, S)|Later],
        Next is Number + 1,
        replay(Events, Next, S, Later, Rejection)
    ;   once(cause(Event, S0, Cause)),
        Steps = [],
        Rejection = rejection(Number, Rule, Cause)
    ).

cause(_, final(_), "the search has ended").
cause(Event, S0, "its clause does not follow from the formula") :-
    learned(Event, S0, Clause),
    \+ follows(Clause, S0).
cause(Event, S0, "the rule does not apply") :-
    \+ application(Event, S0, _).
cause(event(Rule, Clause, Entries, _), S0, "M is not what the rule gives") :-
    Event = event(Rule, Clause, Entries, _),
    application(Event, S0, S),
    reaches(Event, S).
cause(_, _, "no application of the rule gives this trail").

%   application(+Event, +S0, -S): one of the named rule, with the event's clause.
application(Event, S0, S) :-
    Event = event(Rule, Given, _, _),
    (   learned(Event, S0, Clause)
    ->  learning_step(Rule, Clause, S0, S1),
        ( Given == none, \+ is_redundant(Clause, S0) -> forget(Clause, S1, S) ; S = S1 )
    ;   Given == none
    ->  step(Rule, S0, S)
    ;   clause_set(Given, Clause),
        clause_step(Rule, Clause, S0, S)
    ).

%   A BackFalse that learns nothing has the negated decisions as its reason.
learned(event(Rule, Given, Entries, _), S0, Clause) :-
    memberchk(Rule, ['JP0', 'BackFalse', 'Back0', 'Back0red']),
    (   Given == none, Rule == 'BackFalse'
    ->  last(Entries, entry(_, Below, _, _)),
        trail(S0, I),
        findall(Negation, ( member(lit(Decision, Level, decision), I), Level =< Below + 1,
                            Negation is -Decision ),
                Literals)
    ;   is_list(Given),
        Literals = Given
    ),
    clause_set(Literals, Clause).

learning_step(Rule, Clause, S0, S) :-
    trail(S0, I),
    (   Rule == 'BackFalse'
    ->  clause_level(Clause, I, Level),
        once(( conflicting_clause(primal, S0, Conflicting), clause_level(Conflicting, I, Level) ))
    ;   conflict(primal, S0)
    ),
    follows(Clause, S0),
    add_clause(primal, redundant, Clause, S0, S1),
    step(Rule, S1, S),
    trail(S, [lit(_, _, implied(primal, Clause))|_]).

%   In the dual calculus from P; in the others from P and not M.
follows(Clause, State) :-
    clauses(primal, State, P),
    ( setup(calculus, State, dual) -> R = [] ; refutations(State, R) ),
    append(P, R, Cnf),
    entails(Cnf, Clause).

is_redundant(Clause, State) :-
    \+ \+ forget(Clause, State, _).

clause_step('UP', Reason, S0, S) :-
    step('UP', S0, S),
    trail(S, [lit(_, _, implied(primal, Reason))|_]).
%   Watched literals may propagate on before they notice a conflict, so Unit is spared that test.
clause_step('Unit', Reason, S0, S) :-
    S0 = state(Setup, I, cnf(Added, Residual0), N, M, Fields),
    exclude([Rest-_]>>(Rest == []), Residual0, Residual),
    step('Unit', state(Setup, I, cnf(Added, Residual), N, M, Fields), S1),
    trail(S1, Trail),
    Trail = [lit(_, _, implied(primal, Reason))|_],
    backtrack(Trail, S1, S).
%   Only the dual calculus has a rule for forgetting.
clause_step('FP', Clause, S0, S) :-
    forget(Clause, S0, S),
    ( setup(calculus, S0, dual) -> once(( step('FP', S0, S1), S1 == S )) ; true ).
clause_step(Rule, Refutation, state(Setup, I, P, N, M0, Own),
            state(Setup, Trail, P1, N1, M, Own)) :-
    memberchk(Rule, ['Back1', 'Back1red']),
    negated(Refutation, Model),
    put_dict(proposed_model, Setup, Model, Proposing),
    step(Rule, state(Proposing, I, P, N, M0, Own), state(_, Trail, P1, N1, M, _)).

reaches(event(_, _, Entries, Count), Any) :-
    open_state(Any, State),
    trail(State, Trail),
    same_length(Entries, Trail),
    maplist(entry, Trail, Own),
    msort(Own, Sorted),
    sort(1, @=<, Entries, Expected),
    \+ Expected \= Sorted,
    found(State, found(Found, _)),
    \+ Count \= Found.

entry(lit(Literal, Level, Mark), entry(Literal, Level, Kind, Models)) :-
    functor(Mark, Kind, _),
    ( Mark = flipped(found(Count, _)) -> Models = Count ; Models = none ).
