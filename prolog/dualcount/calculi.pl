:- module(dualcount_calculi, [calculus/3, calculus_rules/2]).
:- use_module(calculi/chrono, []).
:- use_module(calculi/chrono_sat, []).
:- use_module(calculi/dpll, []).
:- use_module(calculi/dual, []).
:- use_module(calculi/dual_dpll, []).
:- use_module(calculi/entail, []).
:- use_module(calculi/shrink, []).
:- use_module(calculi/shrink_redundant, []).

/** <module> The table of calculi */

%!  calculus(?Name, ?Module, ?Traits) is nondet.
%   The traits:
%
%     - `plain`: no projection and no auxiliary variables
%     - `decides`: no relevant variables; it only tests satisfiability
%     - `negation`: it uses N
%     - `cubes`: its rules read M
%     - `overlaps`: its cubes need not be disjoint
calculus(dpll,               dualcount_dpll,             [plain]).
calculus('dual-dpll',        dualcount_dual_dpll,        [plain, negation]).
calculus(dual,               dualcount_dual,             [negation]).
calculus('chrono-sat',       dualcount_chrono_sat,       [decides]).
calculus(chrono,             dualcount_chrono,           [plain]).
calculus(entail,             dualcount_entail,           [negation]).
calculus(shrink,             dualcount_shrink,           [negation, cubes]).
calculus('shrink-redundant', dualcount_shrink_redundant, [negation, cubes, overlaps]).

%!  calculus_rules(+Name, -Rules) is det.
%   Pairs of a rule's name and a goal for call(Goal, Name, S0, S), in the order of the source.
calculus_rules(Name, Rules) :-
    calculus(Name, Module, _),
    !,
    findall(Rule-(Module:rule), clause(Module:rule(Rule, _, _), _), Rules).
