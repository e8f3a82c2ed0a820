:- module(dualcount_vocabulary, []).
:- reexport([analysis, cnf, trail]).
:- reexport(state, except([start_state/2, is_state/1, fields/2])).

/** <module> All that a rule may use, in the library or in a user's variant */
