// Every tuning value: type, name, default, least, most, and why. See tuning.hpp.
// clang-format off

// For a checking build; see network/planted.hpp.
ARBOPT_TUNABLE(bool, plant_start, false, 0, 1,
  "the start is kept from the method, and its inferences are checked against it")

// The steps of `auto`.
ARBOPT_TUNABLE(double, probe_scale, 1, 1e-4, 100,
  "of the first short search, which at 1 can set itself up and dive a few dozen times")
ARBOPT_TUNABLE(double, elimination_probes, 10, 0, 1000,
  "elimination that costs no more first searches than this is cheaper than finding out what else is")
ARBOPT_TUNABLE(int, most_tightenings, 3, 0, 10,
  "each new start after cost shifting gains less, and costs another copy of the tables")
ARBOPT_TUNABLE(double, thin_ratio, 3, 0, 100,
  "with fewer variables for each unit of width, a tree decomposition splits off too little")
ARBOPT_TUNABLE(double, dense_conflicts, 0.05, 0, 1,
  "if a smaller share of the pairs of items conflict, cliques cover them too loosely for packing")
ARBOPT_TUNABLE(double, selection_exceptions, 0.05, 0, 0.5,
  "dolls and packing can carry this share of functions that do more than forbid")
ARBOPT_TUNABLE(double, narrow_bits, 56, 0, 200,
  "with no more bits of cells in all buckets, mini-buckets leave little to search, and go first")
ARBOPT_TUNABLE(double, favourite_probes, 40, 0, 1000,
  "in first searches: a favourite mostly ends before the others would have set themselves up")
ARBOPT_TUNABLE(int, block_separator, 3, 0, 8,
  "blocks may disagree on the variables that they share, so each one weakens their bound")

// The shares of the methods that take turns.
ARBOPT_TUNABLE(int, promise_window, 8, 2, 100,
  "a bound is judged by its gain while its work grew by this factor, since bounds rise in steps")
ARBOPT_TUNABLE(double, leader_share, 0.5, 0.01, 1,
  "the least for the method with the best bound, and for one too new to be judged")
ARBOPT_TUNABLE(double, favourite_share, 2, 0.01, 16,
  "the least for a favourite; a forecast can earn twice as much")
ARBOPT_TUNABLE(double, forecast_reach, 5, 0, 100,
  "a search that foresees its end within so many times the work so far has a full share")
ARBOPT_TUNABLE(double, fresh_share, 0.4, 0, 1,
  "for local search just after it has improved the solution, when it is likeliest to do so again")
ARBOPT_TUNABLE(double, least_local_share, 0.06, 0.01, 1,
  "a late better solution can still end a proof")
ARBOPT_TUNABLE(double, constrained_local_share, 0.5, 0.01, 1,
  "the least with native constraints, where a search that prices each alone seldom ends")
ARBOPT_TUNABLE(std::int64_t, settling_work, 1e9, 0, 1e11,
  "before this much work, bounds say too little for a proof to be given up")
ARBOPT_TUNABLE(double, faint_promise, 0.12, 0, 1,
  "if no bound gains more of its gap, no proof is in sight, and local search gets a full share")

// Encoding and preparation.
ARBOPT_TUNABLE(int, tabulated_cells, 256, 0, 65536,
  "a constraint with no more tuples is quicker as one table than with a propagator")
ARBOPT_TUNABLE(int, small_domain, kSmallDomain, 0, 4096,
  "only a larger domain repays the search for values that no table lists")
ARBOPT_TUNABLE(bool, value_symmetry, true, 0, 1,
  "of the solutions that differ by a swap of interchangeable values, a search needs only one")
ARBOPT_TUNABLE(std::size_t, precedence_cells, 256, 0, 4096,
  "a larger table on the first variables removes few more copies, and propagates late")
ARBOPT_TUNABLE(bool, keeps_spins, true, 0, 1,
  "auto eliminates only spins of at most two neighbours, since the bounds for spins need pairs")
ARBOPT_TUNABLE(bool, warm_start, true, 0, 1,
  "a short local search gives the method an upper bound to prune with")
ARBOPT_TUNABLE(std::int64_t, quick_ordering_work, 2e6, 1e3, 2e7,
  "to find an order for a search, which suffers little from a poor one")
ARBOPT_TUNABLE(std::int64_t, thorough_ordering_work, 2e8, 1e3, 2e9,
  "to find an order for tables or diagrams, whose size is exponential in its width")

// The engine and the searches on it.
ARBOPT_TUNABLE(int, min_cost_bits, 16, 16, 64,
  "costs take 16, 32 or 64 bits and at least so many; narrow ones fill a vector best")
ARBOPT_TUNABLE(bool, dominance, true, 0, 1,
  "removing dominated values in search usually saves more nodes than it costs")
ARBOPT_TUNABLE(bool, elimination, true, 0, 1,
  "eliminating variables of low degree in search spares branching on them")
ARBOPT_TUNABLE(std::size_t, cache_bytes, 0x1p50, 0, 0x1p50,
  "caps goods and contexts below their share of the memory; 0 shows what caching is worth")
ARBOPT_TUNABLE(std::size_t, largest_unsplit_domain, 10, 1, 4096,
  "a larger domain is halved, since refuting its values one by one propagates little")
ARBOPT_TUNABLE(std::size_t, branching_candidates, 2048, 1, 1e6,
  "comparing all variables at each node would make a dive through a huge problem quadratic")
ARBOPT_TUNABLE(std::int64_t, longest_dive, 4096, 1, 1e6,
  "the most backtracks in a dive of hbfs; longer ones replay less, but hold back the bound")
ARBOPT_TUNABLE(std::int64_t, backtracks_per_dive, 1000, 1, 1e6,
  "then bb goes back to the root, to report its bound and to use narrower costs")

// Local search.
ARBOPT_TUNABLE(int, quick_sweeps, 16, 1, 1000,
  "of local search in the warm start, which every run pays for")
ARBOPT_TUNABLE(int, idle_rounds, 8, 1, 16,
  "without a time limit, local search gives up after so many ever longer rounds in vain")
ARBOPT_TUNABLE(double, drift_chance, 0.5, 0, 1,
  "that a neighbourhood takes an equal solution: a plateau may have its way down elsewhere")
ARBOPT_TUNABLE(double, hemmed_share, 0.5, 0, 1,
  "if more of the links only forbid, single changes are hemmed in, and weights and chains do better")
ARBOPT_TUNABLE(double, constrained_growth, 1.5, 1, 1.5,
  "of each round among constraints: annealing wants long runs, and the shares want many rounds")

// Sharing time under auto.
ARBOPT_TUNABLE(std::int64_t, first_component_work, 1e8, 1e3, 1e10,
  "a component that needs more waits for a larger budget, and then starts again")
ARBOPT_TUNABLE(std::int64_t, shortest_turn, 5e5, 1e3, 2e7,
  "the work of the first turns; short ones find the right method early, but switch threads often")

// Search on a tree decomposition: btd, and-or and or-decomp.
ARBOPT_TUNABLE(int, largest_separator, 8, 0, 1e6,
  "a cluster that shares more is merged, since records on so many variables seldom recur")
ARBOPT_TUNABLE(bool, reroot, true, 0, 1,
  "the root is searched only once, which the largest cluster needs most")
ARBOPT_TUNABLE(bool, paper_score, false, 0, 1,
  "or-decomp scores variables as its paper does, which is slower than by conflicts")
ARBOPT_TUNABLE(int, small_component, 20, 0, 1000,
  "or-decomp solves a component with no more assignments at once, lest it keep returning to it")
ARBOPT_TUNABLE(double, guided_factor, 0.25, 0, 1,
  "the guided order leaves the tree only for a variable that still scores best at this discount")
ARBOPT_TUNABLE(int, near_split, 12, 0, 1000,
  "with no more variables to go before a split, no score repays the guided order for a detour")

// set-btd.
ARBOPT_TUNABLE(double, occupancy_that_drops_goods, 0.6, 0.1, 0.9,
  "the rest of the diagrams' memory is kept free for the step at hand")

// Cost shifting at the root (Trws), in batches of sweeps. Gains are shares of the gap.
ARBOPT_TUNABLE(double, shifting_gain, 0.04, 0, 1,
  "a batch of sweeps that gains no more does not earn one twice as long")
ARBOPT_TUNABLE(int, tighten_sweeps, 512, 4, 512,
  "in auto's longest batch; the sweeps' offsets have no room for longer ones")
ARBOPT_TUNABLE(double, tighten_gain, 0.1, 0, 1,
  "on the first search's bound: less does not repay simplifying and starting again")
ARBOPT_TUNABLE(int, ranking_sweeps, 128, 2, 512,
  "in a ranking's longest batch; fewer, since it shifts anew for each shortlist")
ARBOPT_TUNABLE(double, ranking_gain, 0.3, 0, 1,
  "for less, a ranking keeps the network as it is, whose functions may share tables")

// Mini-bucket bounds.
ARBOPT_TUNABLE(int, cycle_neighbours, 10, 0, 32,
  "a variable with more neighbours is on too many cycles to give them all regions")
ARBOPT_TUNABLE(std::size_t, triangle_cells, 64, 0, 4096,
  "a larger region on a cycle slows each sweep of diffusion too much")
ARBOPT_TUNABLE(double, diffusion_gain, 0.02, 0, 1,
  "diffusion has settled when doubling its sweeps adds no more, of the gap or of its gain so far")
ARBOPT_TUNABLE(double, table_overshoot, 1.5, 1, 8,
  "tables may take so many times their work, since their sizes come in steps of a whole domain")
ARBOPT_TUNABLE(double, unrounded_cells, 0x1p18, 0, 0x1p30,
  "tables with fewer cells in all cost next to nothing, so their costs are not rounded")

// The rounds of mini-bucket search. Each part's work is a multiple of the search's.
ARBOPT_TUNABLE(double, round_growth, 3, 1.5, 16,
  "slower growth repeats more work, and faster growth overshoots the tables that would do")
ARBOPT_TUNABLE(double, round_ordering, 1, 0.2, 8,
  "while orders still improve: each bit that one gains halves the tables")
ARBOPT_TUNABLE(double, round_shifting, 0.5, 0.01, 8,
  "less than the tables get, since shifting goes on from where the last round left it")
ARBOPT_TUNABLE(double, round_tables, 1, 0.01, 8,
  "as much as the search, since nobody knows beforehand which of the two will pay")
ARBOPT_TUNABLE(double, round_beam, 0.3, 0, 8,
  "the beam proves nothing, but AND/OR search has no solution of its own until it ends")

// Russian dolls.
ARBOPT_TUNABLE(int, doll_patience, 6, 0, 1000,
  "a bound's cuts that have fallen behind for so many variables seldom catch up")
ARBOPT_TUNABLE(int, doll_leaders_share, 8, 1, 64,
  "the nesting with the better bound gets so many times the other's work: it mostly ends first")

// Core-guided search.
ARBOPT_TUNABLE(double, clausal_share, 0.7, 0, 1,
  "a network is made of clauses if this share of its links are clauses or counts")
ARBOPT_TUNABLE(double, hard_share, 0.3, 0, 1,
  "with fewer hard links cores are large and many, so that core lets the others go first")
ARBOPT_TUNABLE(double, core_head_start, 10, 0, 1000,
  "in encodings: most problems that suit core are solved before the others have set themselves up")
ARBOPT_TUNABLE(int, clauses_per_term, 100, 0, 1e4,
  "a row whose totalizer or diagram is larger gets adders, which propagate less but stay small")
ARBOPT_TUNABLE(std::int64_t, core_stratum_ratio, 2, 2, 1e9,
  "softs this much lighter than the heaviest wait, since a core gains only its least weight")
ARBOPT_TUNABLE(bool, core_hardening, true, 0, 1,
  "a soft that weighs as much as the gap propagates better as a clause")
ARBOPT_TUNABLE(bool, core_delays_relaxation, true, 0, 1,
  "cores that share no totalizer are found more quickly, and each round ends with a solution")
ARBOPT_TUNABLE(bool, core_at_most_ones, true, 0, 1,
  "one group of rival softs stands for many cores of two")
ARBOPT_TUNABLE(bool, core_exhaustion, true, 0, 1,
  "a new totalizer often has several true inputs, which one assumption shows")
ARBOPT_TUNABLE(double, core_minimising_share, 1, 0, 100,
  "of the other work: small cores make small totalizers, but each trial may need a whole model")
ARBOPT_TUNABLE(int, core_trial_conflicts, 100, 1, 1e5,
  "a trial to shrink or exhaust a core is only worth an easy answer")
ARBOPT_TUNABLE(int, core_trial_decisions, 50, 1, 1e6,
  "a trial that needs more decisions is on its way to a whole model, which tells nothing")
ARBOPT_TUNABLE(int, core_window, 64, 1, 1e4,
  "so many assumptions are propagated first, since passing them all costs more than an easy core")
ARBOPT_TUNABLE(double, core_late_start, 5, 0, 100,
  "in head starts: where core does not lead, most problems are solved before it has cost anything")
ARBOPT_TUNABLE(double, core_lead_share, 0.5, 0.01, 1,
  "the least for core where it leads, since its bound stands still throughout a long call")
ARBOPT_TUNABLE(double, narrowing_share, 0.5, 0, 1,
  "the rest of auto starts again once a rival has ruled out more of the values that it still had")
ARBOPT_TUNABLE(double, rest_share, 0.3, 0.01, 1,
  "the least for the rest of auto beside its rivals, since it has no bound while it simplifies")
ARBOPT_TUNABLE(double, dense_rival_delay, 4, 0, 100,
  "in head starts: on a dense selection, dolls or packing mostly end before core and lp begin")

// Branch and cut.
ARBOPT_TUNABLE(bool, lp_structures, true, 0, 1,
  "a lone knapsack and facility location have relaxations that are far quicker than the simplex")
ARBOPT_TUNABLE(double, lp_tuple_ratio, 2, 0, 1000,
  "with more tuple columns for each value, cost shifting finds the same bound much sooner")
ARBOPT_TUNABLE(double, lp_head_start, 5, 0, 1000,
  "in set-ups: most small problems of rows are solved at the root")
ARBOPT_TUNABLE(double, lp_late_start, 2, 0, 100,
  "in head starts: where lp does not lead, most problems are solved before it has cost anything")
ARBOPT_TUNABLE(double, lp_lead_share, 0.3, 0.01, 1,
  "the least for lp where it leads, since it also finds the solutions")
ARBOPT_TUNABLE(int, lp_presolve_rounds, 8, 0, 20,
  "each round of presolve feeds the next, but gains less")
ARBOPT_TUNABLE(double, lp_presolve_passes, 20, 0, 1000,
  "over the rows, for each step: probing and dominance are quadratic if nothing stops them")
ARBOPT_TUNABLE(int, lp_cut_rounds, 50, 0, 100,
  "at the root; they mostly end sooner, when the bound stalls")
ARBOPT_TUNABLE(double, lp_trial_share, 0.7, 0, 1,
  "of the work, for strong branching; beyond it pseudo-costs are believed however new")
ARBOPT_TUNABLE(int, lp_reliability, 2, 0, 16,
  "so many gains of each side make a column's pseudo-costs as good as another trial")
ARBOPT_TUNABLE(int, lp_trial_pivots, 25, 1, 1000,
  "the first pivots of a trial rank the columns nearly as well as all")
ARBOPT_TUNABLE(double, lp_heuristic_share, 0.125, 0, 0.25,
  "of the work, for dives and neighbourhoods; four times as much while they find solutions")
ARBOPT_TUNABLE(double, lp_plunge, 0.5, 0, 1,
  "a child is cheaper than a jump, until its bound has used up this much of the gap")
ARBOPT_TUNABLE(double, lp_restart_share, 0.2, 0.01, 1,
  "with so many columns fixed at the root, presolve and smaller pivots are worth a young tree")
ARBOPT_TUNABLE(int, lp_row_age, 20, 0, 1000,
  "a row that was slack in so many solves only slows the pivots")
ARBOPT_TUNABLE(double, sat_neighbourhood_share, 0.4, 0.01, 1,
  "beside the cores of --method core, which also find solutions")
ARBOPT_TUNABLE(std::int64_t, sat_neighbourhood_work, 3e6, 1e4, 1e9,
  "many small neighbourhoods find more than a few large ones")

// The assignment bound.
ARBOPT_TUNABLE(double, assignment_temperature, 2.2, 0, 100,
  "times the gap over the squared rows; warmer sweeps move further, but settle on a lower bound")
ARBOPT_TUNABLE(int, assignment_sweeps, 3, 0, 50,
  "between bounds, which cost about a sweep; with none it is the bound of Gilmore and Lawler")
ARBOPT_TUNABLE(int, assignment_patience, 3, 0, 100,
  "a node branches once so many rounds like its last would not close its gap")
ARBOPT_TUNABLE(double, assignment_tabu_effort, 1, 0, 10,
  "scales the work of tabu search: at 1, from as much as the tree's down to 3% as the gap closes")

// The semidefinite bound.
ARBOPT_TUNABLE(double, semidefinite_rank, 3.2, 0.5, 8,
  "times the root of the number of spins; with shorter vectors the bounds are hard to prove")
ARBOPT_TUNABLE(double, semidefinite_cuts, 6, 0, 20,
  "new ones for each spin in a round; most are soon dropped, but few would mean more rounds")
ARBOPT_TUNABLE(double, semidefinite_penalty, 0.33, 0.01, 10,
  "for violating a cut; with more, the multipliers settle sooner and the vectors later")
ARBOPT_TUNABLE(double, semidefinite_moves, 1, 0, 20,
  "of tabu search for each spin, after each rounding; a rounded relaxation is nearly optimal")
ARBOPT_TUNABLE(int, semidefinite_variables, 1000, 0, 2047,
  "under auto; with more, even the first bound takes seconds")

// Frustrated cycles.
ARBOPT_TUNABLE(int, cycle_most_degree, 32, 0, 1000,
  "on average, for a turn under auto; the relaxation of a denser graph is weak")
ARBOPT_TUNABLE(int, cycle_sweeps, 16, 1, 200,
  "over the prices in a round; more would only perfect prices that new cycles upset")
ARBOPT_TUNABLE(std::int64_t, cycle_separation_work, 120, 10, 10000,
  "for each edge in a round; about as much as the sweeps take")
ARBOPT_TUNABLE(double, cycle_least_gain, 0.25, 0.01, 1,
  "of the gap, in a few rounds; below that, branching closes it sooner")
ARBOPT_TUNABLE(double, cycle_rounding_share, 0.1, 0, 1,
  "of the work; the relaxation soon leads to the optimum, and the proof takes longer")

// Rankings.
ARBOPT_TUNABLE(std::int64_t, cheap_tables, 1e9, 0, 1e10,
  "exact tables that take no more work are built at once, without trying a search")
ARBOPT_TUNABLE(double, attempt_ordering, 0.15, 0, 1,
  "of an attempt with tables; little, since the next attempt goes on from the order found")
ARBOPT_TUNABLE(double, attempt_shifting, 0.15, 0, 1,
  "of an attempt with tables; little, since the first sweeps gain the most")
ARBOPT_TUNABLE(double, attempt_tables, 0.35, 0.01, 1,
  "of an attempt with tables; as much as is then left to search them")
ARBOPT_TUNABLE(double, outsider_share, 0.25, 0.05, 1,
  "for a search that lost the last subproblem; it takes over if it is that much faster")

// Sums of products.
ARBOPT_TUNABLE(double, sum_work_before_bounds, 4e8, 1e6, 1e10,
  "for first orders and exact sums: a run that is stopped later should have bounds to give")
ARBOPT_TUNABLE(double, sum_first_bounds_share, 0.03, 0, 1,
  "of the exact sum's work or of the time; these bounds are only for a stop")
ARBOPT_TUNABLE(double, sum_ordering_share, 0.4, 0.01, 4,
  "of what the sum would cost along the best order so far")

// Counting.
ARBOPT_TUNABLE(std::int64_t, count_brief_work, 2e7, 0, 1e9,
  "for a first turn and a first order: enough for the counts that are easy")
ARBOPT_TUNABLE(double, count_turn_share, 0.125, 0, 1,
  "whole tables, whose end is certain, replace a turn that has this share of their work")
ARBOPT_TUNABLE(double, count_table_bits, 44, 0, 44,
  "no machine stores tables with more bits of cells, so no schedule is made for them")
ARBOPT_TUNABLE(double, count_narrow_share, 0.2, 0, 9,
  "of all bits: search follows a narrower order; along a wider one, parts hardly split or recur")
ARBOPT_TUNABLE(double, count_sparse_share, 0.35, 0, 9,
  "of all bits: along a narrower order, sparse elimination gets turns")

// Marginal MAP.
ARBOPT_TUNABLE(double, query_cheap_work, 2e7, 0, 1e10,
  "an elimination that takes no more is quicker than setting up a search")
ARBOPT_TUNABLE(double, query_elimination_ratio, 4, 0, 100,
  "to the work so far: from there on elimination, whose end is certain, is the better bet")
ARBOPT_TUNABLE(double, query_first_bound_work, 1e5, 0, 1e8,
  "for one pass of the first mini-buckets; later ones grow from there")
ARBOPT_TUNABLE(double, query_most_bound_work, 1e15, 0, 1e15,
  "for one pass of any mini-buckets; with less, the search does more")
ARBOPT_TUNABLE(double, query_kept_bits, 24, 0, 30,
  "of cells in a part that keeps its tables; in a larger one, simplifying each sum anew gains more")

// clang-format on
