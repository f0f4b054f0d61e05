; expect: sat
; The body of mirror in the model must be one that a script could write.
(define-fun-rec backward ((w String)) String
  (ite (= w "") "" (str.++ (backward (str.substr w 1 (- (str.len w) 1))) (str.at w 0))))
(declare-fun mirror (String) String)
(assert (forall ((w String)) (=> (distinct w "") (= (mirror w) (backward w)))))
(check-sat)
(get-model)
(get-value ((mirror "ab")))
