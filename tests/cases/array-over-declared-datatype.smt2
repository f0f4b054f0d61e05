; expect: sat
; With one user, two stores cover all owners, so the two sets are equal.
(declare-sort User 0)
(declare-datatype Owner ((nobody) (owned (by User))))
(declare-const admin User)
(assert (forall ((other User)) (= other admin)))
(assert (= (store (store ((as const (Array Owner Bool)) false) nobody true) (owned admin) true)
           ((as const (Array Owner Bool)) true)))
(check-sat)
