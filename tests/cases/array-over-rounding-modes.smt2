; expect: sat
; Stores at all five rounding modes turn one constant array into another.
(declare-const word String)
(assert (= (store (store (store (store (store ((as const (Array RoundingMode String)) "") RNE word) RNA word) RTP word) RTN word) RTZ word)
           ((as const (Array RoundingMode String)) "a")))
(check-sat)
