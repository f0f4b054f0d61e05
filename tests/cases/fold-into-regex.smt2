; expect: sat
; A fold whose result is a regex.
(declare-const words (Seq String))
(assert (str.in_re "ab" (seq.foldl (lambda ((r RegLan) (w String)) (re.union r (str.to_re w))) re.none words)))
(check-sat)
