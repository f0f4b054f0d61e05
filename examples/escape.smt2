; Can a script tag survive a sanitizer that deletes script tags?
(declare-const input String)
(assert (str.contains (str.replace_all input "<script>" "") "<script>"))
(check-sat)
(get-value (input))
