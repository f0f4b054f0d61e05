; expect: sat
; price is not additive in its integer, so its two calls must not cancel: 5 + 6*2 - 5*2 is 7.
(define-fun-rec price ((w String) (rate Int)) Int
  (ite (= w "") 0 (+ rate (price (str.substr w 1 (- (str.len w) 1)) rate))))
(define-fun-rec raised ((w String) (rate Int)) Int (+ rate (- (price w (+ rate 1)) (price w rate))))
(declare-const word String)
(assert (= (str.len word) 2))
(assert (= (raised word 5) 7))
(check-sat)
