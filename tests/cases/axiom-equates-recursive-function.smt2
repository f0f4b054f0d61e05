; expect: sat
; An axiom gives a recursive function a second name.
(define-fun-rec tally ((w String)) Int (ite (= w "") 0 (+ 1 (tally (str.substr w 1 (- (str.len w) 1))))))
(declare-fun size (String) Int)
(assert (forall ((w String)) (= (size w) (tally w))))
(check-sat)
