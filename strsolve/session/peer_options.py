"""The names of other solvers' options, which are accepted so that their clients work."""

from __future__ import annotations

from smtlib_frontend.hints import Final


def is_peer_option(name: str) -> bool:
    z3_name = name.lower().replace("-", "_")
    module, dot, _ = z3_name.partition(".")
    is_of_z3 = module in _Z3_MODULES if dot else z3_name in _Z3_GLOBALS
    return is_of_z3 or name in CVC5_SWITCHES or name in CVC5_SETTINGS or name in _OSTRICH_OPTIONS


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_OSTRICH_OPTIONS: Final = _names("parse-transducers")

_Z3_MODULES: Final = _names("""
    ackermannization algebraic combined_solver factor fixedpoint fp lp model model_evaluator
    nlsat nnf opt parallel parser pi pp rcf rewriter sat sls smt solver tactic tptp
""")

_Z3_GLOBALS: Final = _names("""
    auto_config ctrl_c debug_ref_count dot_proof_file dump_models encoding error_behavior
    expand_definitions int_real_coercions memory_high_watermark memory_high_watermark_mb
    memory_max_alloc_count memory_max_size model model_compress model_validate numeral_as_real
    print_warning proof rlimit smtlib2_compliant stats suppress_platform_verbose timeout trace
    trace_file_name type_check unsat_core verbose warning well_sorted_check
""")

# The options of cvc5 that take a value on the command line, and those that take none.
CVC5_SETTINGS: Final = _names("""
    approx-branch-depth arith-prop arith-prop-clauses arrays-prop bitblast bool-to-bv
    bv-abstraction-size bv-abstraction-value-limiter bv-sat-solver bv-solver
    bvand-integer-granularity cbqi-mode cegis-sample cegqi-bv-ineq check checks-before-partition
    checks-between-partitions compute-partitions cond-var-split-quant conflict-process
    conjecture-gen-gt-enum conjecture-gen-max-depth conjecture-gen-per-round dag-thresh decision
    decision-mode deep-restart deep-restart-factor default-function-value-mode
    diagnostic-output-channel difficulty-mode dio-turns distinct-elim-threshold ee-mode
    enum-inst-limit err error-selection-rule expr-depth ext-rew-prep ff-solver filename fmf-mbqi
    fmf-type-completion-thresh force-logic heuristic-pivots iand-mode ieval in input-language
    inst-max-level inst-max-rounds inst-when inst-when-phase interpolants-mode ite-lift-quant
    jh-skolem jh-skolem-rlv lang lemma-inprocess lemma-inprocess-subs literal-matching
    macros-quant-mode maxCutsInContext mbqi-check-timeout minisat-simplification miniscope-quant
    miplib-trick-subs model-cores model-u-print nl-cov-lift nl-cov-linear-model nl-cov-proj nl-ext
    nl-ext-tf-taylor-deg nl-rlv out output output-lang output-language parsing-mode partition
    partition-check partition-conflict-size partition-start-time partition-strategy
    partition-time-interval partition-tlimit partition-when partitions-out pivot-threshold
    portfolio-jobs pp-assert-max-sub-size pre-skolem-quant prenex-quant preregister-mode print-inst
    proof-check proof-format-mode proof-granularity proof-mode proof-pedantic
    proof-pre-simp-lookahead proof-rewrite-rcons-rec-limit proof-rewrite-rcons-step-limit
    prop-proof-mode prop-row-length quant-dsplit quant-rep-mode random-freq random-frequency
    random-seed re-elim re-inter-mode regular-output-channel replay-early-close-depth
    replay-lemma-reject-cut replay-num-err-penalty replay-reject-cut reproducible-resource-limit
    restart-int-base restart-int-inc rlimit rlimit-per rr-turns rweight safe-mode sat-random-seed
    sat-solver seed seq-array simplex-check-period simplification simplification-mode
    solve-bv-as-int solve-int-as-bv standard-effort-variable-order-pivots strings-alpha-card
    strings-model-max-len strings-process-loop-mode sub-cbqi-timeout sygus-abort-size sygus-enum
    sygus-enum-fast-num-consts sygus-enum-random-p sygus-eval-unfold sygus-expr-miner-check-timeout
    sygus-fair sygus-filter-sol sygus-grammar-cons sygus-inference sygus-inst-mode sygus-inst-scope
    sygus-inst-term-sel sygus-inv-templ sygus-out sygus-pbe-multi-fair-diff sygus-query-gen
    sygus-query-gen-dump-files sygus-query-gen-thresh sygus-rec-fun-eval-limit
    sygus-repair-const-timeout sygus-rewriter sygus-rr-synth-input-nvars sygus-samples sygus-si
    sygus-si-rcons sygus-si-rcons-limit sygus-si-rcons-p sygus-simple-sym-break sygus-unif-pi
    sygus-verify-inst-max-rounds sygus-verify-timeout tc-mode term-db-mode theoryof-mode
    timeout-core-timeout tlimit tlimit-per trace trigger-active-sel trigger-sel uf-ss
    uf-ss-abort-card unate-lemmas unsat-cores-mode user-pat user-pool verbosity write-partitions-to
""")

CVC5_SWITCHES: Final = _names("""
    abstract-values ackermann append-learned-literals-to-cubes arith-brab arith-eq-solver arith-exp
    arith-rewrite-equalities arith-static-learning arrays-eager-index arrays-eager-lemmas arrays-exp
    arrays-optimize-linear arrays-reduce-sharing arrays-weak-equiv assign-function-values bags
    bitwise-eq bv-abstraction bv-assert-input bv-eager-eval bv-eq-engine bv-gauss-elim bv-intro-pow2
    bv-print-consts-as-indexed-symbols bv-propagate bv-rw-extend-eq bv-to-bool bv-to-int-use-pow2
    cbqi cbqi-all-conflict cbqi-skip-rd cbqi-tconstraint cbqi-vo-exp cdt-bisimilar cegqi cegqi-all
    cegqi-bv cegqi-bv-interleave-value cegqi-bv-linear cegqi-bv-rm-extract cegqi-bv-solve-nl
    cegqi-full cegqi-inf-int cegqi-inf-real cegqi-innermost cegqi-midpoint cegqi-min-bounds
    cegqi-multi-inst cegqi-nested-qe cegqi-nopt cegqi-round-up-lia check-abducts check-interpolants
    check-model-subsolver check-models check-proof-steps check-proofs check-proofs-complete
    check-synth-sol check-unsat-cores collect-pivot-stats condense-function-values conjecture-gen
    cons-exp-triggers copyright cut-all-bounded datatypes-exp debug-check-models dio-decomps
    dio-solver dt-binary-split dt-blast-splits dt-cyclic dt-infer-as-lemmas dt-nested-rec
    dt-polite-optimize dt-share-sel dt-stc-ind dt-var-exp-quant dump-difficulty dump-instantiations
    dump-instantiations-debug dump-models dump-proofs dump-unsat-cores dump-unsat-cores-lemmas
    e-matching eager-arith-bv-conv early-exit early-ite-removal elim-taut-quant enum-inst
    enum-inst-interleave enum-inst-rd enum-inst-stratify enum-inst-sum ext-rewrite-quant
    fc-penalties ff ff-bitsum ff-elim-disjunctive-bit ff-field-polys ff-trace-gb filesystem-access
    finite-model-find flatten-ho-chains fmf-bound fmf-bound-blast fmf-bound-lazy fmf-fun fmf-fun-rlv
    force-no-limit-cpu-while-dump foreign-theory-rewrite fp fp-exp fp-lazy-wb fresh-binders
    fresh-declarations full-saturate-quant full-sygus-verify global-declarations global-negate help
    help-option-categories help-regular ho-elim ho-elim-store-ax ho-matching ho-merge-term-db
    increment-triggers incremental inst-local inst-no-entail int-wf-ind interactive interactive-mode
    interactive-prompt ite-dtt-split-quant ite-simp jh-rlv-order learned-rewrite leibniz-elim
    lemma-inprocess-infer-eq-lit lemmas-on-replay-failure macros-quant mbqi mbqi-enum
    mbqi-enum-choice-grammar mbqi-enum-choice-grammar-all mbqi-enum-ext-vars-grammar
    mbqi-enum-free-syms-grammar mbqi-enum-global-syms-grammar mbqi-interleave mbqi-nested-check
    mbqi-one-inst-per-round minimal-unsat-cores minisat-dump-dimacs miniscope-quant-user
    miplib-trick model-based-arith-bv-conv model-var-elim-uneval model-verify multi-trigger-cache
    multi-trigger-linear multi-trigger-priority multi-trigger-when-single new-prop nl-cov
    nl-cov-force nl-cov-prune nl-cov-var-elim nl-ext-ent-conf nl-ext-factor nl-ext-flatten-mon
    nl-ext-inc-prec nl-ext-initial-sign-lemmas nl-ext-purify nl-ext-rbound nl-ext-rewrite
    nl-ext-split-zero nl-ext-tf-tplanes nl-ext-tplanes nl-ext-tplanes-interleave nl-icp
    nl-rlv-assert-bounds on-repeat-ite-simp opt-res-reconstruction-size oracles output-print-defs
    parse-only parse-skolem-definitions partial-triggers pb-rewrites
    plugin-notify-sat-clause-in-solve plugin-share-skolems pool-inst portfolio-dry-run
    pre-skolem-quant-nested prenex-quant-user preprocess-only print-arith-lit-token print-cores-full
    print-dot-clusters print-inst-full print-skolem-definitions print-success produce-abducts
    produce-assertions produce-assignments produce-difficulty produce-interpolants
    produce-learned-literals produce-models produce-proofs produce-unsat-assumptions
    produce-unsat-cores proof-alethe-define-skolems proof-alethe-res-pivots proof-alethe-testing
    proof-allow-trust proof-chain-m-res proof-dag-global proof-dot-dag proof-elim-subtypes proof-log
    proof-pp-merge proof-print-conclusion proof-print-reference proof-prune-input purify-triggers
    quant-alpha-equiv quant-fun-wd quant-ind quiet random-partitioning re-first-class
    register-quant-body-terms relational-triggers relevance-filter relevant-triggers rels-exp
    repeat-simp restrict-pivots revert-arith-models-on-unsat rewrite-divk sat-proof-min-dimacs
    se-solve-int segv-spin semantic-checks sep sep-min-refine sep-pre-skolem-emp sets-card-exp
    sets-exp sets-proxy-lemmas show-config show-trace-tags simp-ite-compress simp-with-care
    simplification-bcp soi-qe solve-real-as-int sort-inference static-learning stats stats-all
    stats-every-query stats-internal strict-parsing strings-check-entail-len strings-deq-ext
    strings-eager-eval strings-eager-len-re strings-eager-reg strings-eager-solver strings-exp
    strings-ff strings-fmf strings-guess-model strings-infer-as-lemmas strings-infer-sym
    strings-lazy-pp strings-len-norm strings-mbr strings-re-derive-conf strings-re-posc-eager
    strings-rec-arith-approx strings-regexp-inclusion strings-rexplain-lemmas sub-cbqi sygus
    sygus-add-const-grammar sygus-arg-relevant sygus-auto-unfold sygus-bool-ite-return-const
    sygus-core-connective sygus-crepair-abort sygus-fair-max sygus-filter-sol-rev
    sygus-grammar-ho-partial sygus-grammar-norm sygus-grammar-use-disj sygus-inst
    sygus-inv-templ-when-sg sygus-min-grammar sygus-pbe sygus-pbe-multi-fair sygus-qe-preproc
    sygus-query-gen-filter-solved sygus-rec-fun sygus-rec-fun-infer sygus-repair-const
    sygus-rr-synth-accel sygus-rr-synth-check sygus-rr-synth-filter-cong sygus-rr-synth-filter-match
    sygus-rr-synth-filter-nl sygus-rr-synth-filter-order sygus-rr-synth-rec sygus-sample-fp-uniform
    sygus-sample-grammar sygus-si-abort sygus-stream sygus-sym-break-lazy sygus-sym-break-pbe
    sygus-sym-break-rlv sygus-unif-cond-independent-no-repeat-sol sygus-unif-shuffle-cond
    symmetry-breaker tear-down-incremental term-sort-overload tptp-model-verification tptp-models
    type-checking uf-card-exp uf-ho-exp uf-ho-ext uf-lambda-qe uf-lazy-ll uf-ss-fair
    unconstrained-simp use-approx use-fcsimplex use-portfolio use-soi var-elim-quant
    var-ent-eq-elim-quant var-ineq-elim-quant verbose version wf-checking
""")
