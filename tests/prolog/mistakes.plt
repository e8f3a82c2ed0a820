:- use_module(library(dualcount)).

%   Goal raises an error whose message holds Text.
refused(Goal, Text) :-
    catch(( Goal -> Message = succeeded ; Message = failed ), error(Formal, _),
          format(string(Message), "~w", [Formal])),
    assertion(sub_string(Message, _, _, _, Text)).

last_state(Formula, Options, State) :-
    derivation(Formula, Steps, Options),
    last(Steps, step(_, State)).

count_with_rules(Text, Count) :-
    setup_call_cleanup(tmp_file_stream(text, File, Out),
                       ( format(Out, "~s~n", [Text]), close(Out),
                         count_models(a + b, Count, [rules(File)]) ),
                       delete_file(File)).

bad_options([project([z]), calculus('chrono-sat')], "z is not a variable").
bad_options([weights([weight(a, 1, 2), weight(b, 1, 2), weight(z, 1, 2)])], "z is not a variable").
bad_options([weights([weight(a, 1, 2), weight(a, 3, 4)])], "a has two weights").
bad_options([weights([weight(a, 0.5, 0.5)])], "such as 1r2").
bad_options([weights([_])], "a weight is").
bad_options([choices([_-_])], "a choice is").
bad_options([choices(['UNXY'-1])], "do not end the derivation").
bad_options([framework([1, 0, 1, 0, 0, 1, 0, 0])], "as in framework(1,").

bad_call(count_models(a, [dual(0)]), "type_error").
bad_call(count_models(pair([[a]], [[~a]], [a], [], [], []), _, [negation(true)]), "swap").
bad_call(print_derivation([a]), "expected the steps").
bad_call(print_report(sound), "expected a report").
bad_call(step(_, a + b, _), "expected a state").
bad_call(state_property(_, _), "expected a state").
bad_call(invariant(trail, _), "expected a state").
bad_call(check_calculus(dual(0), _), "type_error").
bad_call(check_calculus([project([1])], _), "needs a formula").
bad_call(framework_verdict(framework(1, 0), [], _), "type_error").

bad_question(S, step(dx, S, _), "unknown rule dx").
bad_question(S, invariant(dualty, S), "unknown invariant").
bad_question(S, state_property(S, cuont(_)), "unknown property").
bad_question(S, state_property(S, models(_)), "enumerate(1)").
bad_question(S, invariant(pending_complete, S), "enumerate(1)").
bad_question(S, invariant(duality, S), "with N").

bad_rules("replce('EN0', S0, S) :- finish(S0, S).", ":1: nothing calls replce/3").
bad_rules("\ncalculs(dpll).", ":2: nothing calls calculs/1").
bad_rules("add(x, S, S) :- conflict(primary, S).", "unknown side primary").
bad_rules("add(x, S, S) :- \\+ all_assigned([x, z], S).", "unknown set z").
bad_rules("add(x, S, S) :- enabled(jp, S).", "unknown flag jp").
bad_rules("add(x, S0, S) :- finish(S0, S1).", "x gives no state").
bad_rules(":- fail.", "directive failed").

:- begin_tests(mistakes).

test(formulas, forall(member(F, [and(a, b), not(a) + a, a xor b, a + true,
                                 cnf([[1]]), pair([], [])]))) :-
    refused(count_models(F, _), "is not a formula").

test(options, forall(bad_options(Options, Text))) :-
    refused(count_models(a + b, _, Options), Text).

test(calls, forall(bad_call(Goal, Text))) :-
    refused(Goal, Text).

test(questions_about_a_state, forall(bad_question(S, Goal, Text))) :-
    initial_state(a + b, S, [calculus(dpll)]),
    refused(Goal, Text).

test(rules_files, forall(bad_rules(Rules, Text))) :-
    refused(count_with_rules(Rules, _), Text).

test(helpers_may_take_any_name, Count == 3) :-
    count_with_rules("add(x, S, S) :- satisfied(never, S), maplist(kind, [a]).
                      satisfied(always, _).
                      kind(a).", Count).

test(repeats_are_harmless, Count-Verdict == 3-sound) :-
    count_models(a + b, Count, [priority(['DX', 'DX'])]),
    check_calculus([bound(0), walks(0), bound(3)], report(Verdict, _, _)).

test(open_questions_skip_what_a_state_lacks, Names == [final, count, primal, pending, trail]) :-
    last_state(a + b, [dual(0)], State),
    findall(Name, ( state_property(State, Property), functor(Property, Name, _) ), Names),
    forall(invariant(Invariant, State), Invariant \== disjoint).

test(a_final_state_has_the_final_count, Counts == [7, none]) :-
    findall(Count, ( member(Options, [[calculus('shrink-redundant')], [count(0)]]),
                     last_state(a * b + c * d, Options, State),
                     state_property(State, count(Count)) ), Counts).

test(a_verdict_is_about_its_framework, Verdict == unsound) :-
    framework_verdict(framework(1, 1, 1, 0, 0, 1, 0, 0), [d_t(0), walks(0)], report(Verdict, _, _)).

:- end_tests(mistakes).
