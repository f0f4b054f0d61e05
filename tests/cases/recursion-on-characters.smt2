; expect: sat
; A definition that compares characters, and that nothing calls.
(define-fun-rec count ((w String) (c Unicode)) Int
  (ite (= w "") 0 (+ (ite (= (seq.nth w 0) c) 1 0) (count (str.substr w 1 (str.len w)) c))))
(declare-const word String)
(assert (= (str.len word) 1))
(check-sat)
