:- module(dualcount_vocabulary, []).
:- reexport([analysis, cnf, state, trail]).

/** <module> All that a rule may use, in the library or in a user's variant */
