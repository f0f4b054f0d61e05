; expect: sat
; The tree is the default of its own children, but both are overwritten.
(declare-datatype Tree ((leaf) (node (kids (Array Bool Tree)))))
(declare-const root Tree)
(assert (= root (node (store (store ((as const (Array Bool Tree)) root) true leaf) false leaf))))
(check-sat)
