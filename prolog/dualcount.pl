:- module(dualcount,
          [ count_models/2,             % +Formula, -Count
            count_models/3,             % +Formula, -Count, +Options
            partial_model/3,            % +Formula, -Cube, +Options
            derivation/3,               % +Formula, -Steps, +Options
            print_derivation/1,         % +Steps
            initial_state/3,            % +Formula, -State, +Options
            step/3,                     % ?Rule, +State0, -State
            state_property/2,           % +State, ?Property
            invariant/2,                % ?Name, +State
            check_calculus/2,           % +Options, -Report
            check_formula/3,            % +Formula, +Options, -Report
            print_report/1,             % +Report
            framework_verdict/3,        % ?Framework, +Options, -Report
            op(300, fy, ~),
            op(500, yfx, #)
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(dualcount/checker).
:- use_module(dualcount/invariants, []).
:- use_module(dualcount/result).
:- use_module(dualcount/setup).
:- use_module(dualcount/state).
:- use_module(dualcount/strategy).
:- use_module(dualcount/table).
:- use_module(dualcount/trail).

/** <module> Model counting calculi, one clause per rule

The calculi of Sibylle Moehle's thesis "Formalizing Methods for Propositional Model Counting and
Enumeration" (2022), to run, step through and check.

    ?- count_models(a+b+c+d, Count).
    Count = 15.

    ?- count_models(a*b+c, Count, [framework(1,0,1,0,0,1,0,0), dual(0), project([a,c])]).
    Count = 3.

    ?- partial_model(a+b, Cube, []).
    Cube = [a] ;
    Cube = [~a, b].

    ?- derivation(a+b, Steps, []), print_derivation(Steps).

## Formulas

  - A term with the operators of library(clpb): `~`, `*`, `+`, `#`, `=:=`, `=\=`, `=<`, `>=`, `<`,
    `>`, +(List), *(List), 0 and 1. Atoms, Prolog variables and terms such as x(1) are variables.
  - cnf(Variables, Clauses), with DIMACS literals.
  - pair(P, N, X, Y, S, T): your own encodings as lists of clauses, such as `[[a, ~b]]`, and the
    four lists of variables.

## Options

  - calculus(+Name)
    `dual` (the default), `dpll`, `'dual-dpll'`, `'chrono-sat'`, `chrono`, `entail`, `shrink` or
    `'shrink-redundant'`.
  - framework(+D_IP, +D_T, +J_P, +J_N, +L, +F, +Check_M, +Check_R)
    Or one flag at a time, such as j_p(0). The first mention of a flag counts.
  - dual(+Bit), u_n(+Bit), top_rules(+Bit), enumerate(+Bit), count(+Bit)
  - entail(+Flavor)
    1 to 4; by default 2.
  - project(+Variables)
  - weights(+List)
    Of weight(Variable, IfTrue, IfFalse), with integers or rationals.
  - encoding(+Name)
    `tseitin` (the default), `'plaisted-greenbaum'` or `direct`.
  - negation(+Boolean)
    Count the formula's negation.
  - rules(+File)
    A variant of the calculus.
  - priority(+Rules), order(+Variables), polarity(+Boolean)
    The rules and variables to try first, and the value to decide first.
  - seed(+N)
    Above 0, take random steps instead.
  - choices(+List)
    Take exactly these steps, each Rule-N for the rule's Nth application.
  - invariants(+Boolean)
    Check the calculus's invariants after each step, and raise an error if one fails.
*/

%!  count_models(+Formula, -Count) is det.
%!  count_models(+Formula, -Count, +Options) is det.
%   The result of one derivation. Under an unsound framework or variant it may be wrong.
count_models(Formula, Count) :-
    count_models(Formula, Count, []).

count_models(Formula, Count, Options) :-
    last_state(Formula, Options, Last),
    final_count(Last, Count).

last_state(Formula, Options, Last) :-
    initial_state(Formula, S0, Options),
    run(S0, [_, _, _, _]>>true, _, _, Last).

%!  partial_model(+Formula, -Cube, +Options) is nondet.
%   Each cube of M at the end of a derivation, as a list such as `[~a, b]`.
partial_model(Formula, Cube, Options) :-
    last_state(Formula, [enumerate(1)|Options], Last),
    final_cubes(Last, Cubes),
    member(Literals, Cubes),
    named(Last, Literals, Cube).

%!  derivation(+Formula, -Steps, +Options) is det.
%   Steps are step(Rule, State), from step(start, S0) to a final state or one that is stuck.
derivation(Formula, [step(start, S0)|Steps], Options) :-
    initial_state(Formula, S0, Options),
    run(S0, collect, Steps, [], _).

collect(Rule, State, [step(Rule, State)|Steps], Steps).

%!  print_derivation(+Steps) is det.
print_derivation(Steps) :-
    print_steps(Steps).

%!  state_property(+State, ?Property) is nondet.
%   One of `final`, count(Count), models(Cubes), primal(Clauses) and dual(Clauses) for the
%   residuals, pending(Cubes) for the pending search space, and trail(Entries), where an entry is
%   decided(Literal), flipped(Literal, Count) or implied(Literal).
state_property(final(_), final).
state_property(Any, Property) :-
    open_state(Any, State),
    property(Property, State).

property(count(Count), State) :-
    found(State, found(Count, _)).
property(models(Cubes), State) :-
    final_cubes(final(State), Numbered),
    maplist(named(State), Numbered, Cubes).
property(primal(Clauses), State) :-
    named_residual(primal, State, Clauses).
property(dual(Clauses), State) :-
    named_residual(dual, State, Clauses).
property(pending(Cubes), State) :-
    trail(State, I),
    pending_space(I, Latest),
    maplist(reverse, Latest, Numbered),
    maplist(named(State), Numbered, Cubes).
property(trail(Entries), State) :-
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

named(Any, Numbers, Literals) :-
    open_state(Any, State),
    setup(names, State, Names),
    maplist(named_literal(Names), Numbers, Literals).

named_literal(Names, Number, Literal) :-
    Variable is abs(Number),
    nth1(Variable, Names, Name),
    ( Number > 0 -> Literal = Name ; Literal = ~Name ).

%!  invariant(?Name, +State) is nondet.
%   The named invariant holds; invariants.pl lists them. Some read M, and so need enumerate(1).
invariant(Name, Any) :-
    open_state(Any, State),
    dualcount_invariants:invariant(Name, State).

%!  print_report(+Report) is det.
%   The verdict of check_calculus/2 or check_formula/3, with its counterexample as a table.
print_report(report(Verdict, Bound, Counterexample)) :-
    dict_pairs(Bound, _, Pairs),
    format("~w; searched: ~w~n", [Verdict, Pairs]),
    (   Counterexample = counterexample(Fault, Step, Formula, Options)
    ->  format("~w from step ~d of~n~q~n", [Fault, Step, derivation(Formula, '_', Options)]),
        derivation(Formula, Steps, Options),
        print_derivation(Steps)
    ;   true
    ).

%!  framework_verdict(?Framework, +Options, -Report) is multi.
%   The matrix on backtracking. Framework is framework/8; its unbound flags take both values.
framework_verdict(Framework, Options, Report) :-
    functor(Framework, framework, 8),
    term_variables(Framework, Flags),
    maplist(between(0, 1), Flags),
    append(Options, [Framework], All),
    check_calculus(All, Report).

%   Keeps the top level from printing a state's whole setup.
:- multifile user:portray/1.
user:portray(state(Setup, Trail, P, N, Found)) :-
    is_dict(Setup, problem),
    state_cells(state(Setup, Trail, P, N, Found), [Text, _, _, Count]),
    format("<state I = [~w], M = ~w>", [Text, Count]).
