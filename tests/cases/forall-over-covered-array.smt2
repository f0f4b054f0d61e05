; expect: unsat
; The arrays agree at all five indices, which the model check's own query must see.
(assert (forall ((n Int)) (=> (> n 0)
  (distinct (store (store (store (store (store ((as const (Array RoundingMode Int)) 0) RNE n) RNA n) RTP n) RTN n) RTZ n)
            ((as const (Array RoundingMode Int)) n)))))
(check-sat)
