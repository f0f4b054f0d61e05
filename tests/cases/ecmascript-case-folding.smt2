; expect: sat sat sat
; With the flags iu, these pairs fold together although neither is a case of the other.
(push)(assert (str.in_re "\u{1fd3}" (re.from_ecma2020_flags "\u{390}" "iu")))(check-sat)(pop)
(push)(assert (str.in_re "\u{1fe3}" (re.from_ecma2020_flags "\u{3b0}" "iu")))(check-sat)(pop)
(push)(assert (str.in_re "\u{fb06}" (re.from_ecma2020_flags "\u{fb05}" "iu")))(check-sat)(pop)
