\ SCIP STATISTICS
\   Problem name     : every-kind
\   Variables        : 14 (1 binary, 3 integer, 0 implicit integer, 10 continuous)
\   Constraints      : 14
Maximize
 Obj: +2 b +3 k +0.5 t +1 n +1 w1 +2 w2 -1 w3 +1 u -1 s +1 quadobjvar +2 x
Subject to
 quadobj: -1 quadobjvar + [ -1 x^2 +1 x * k ] >= +0
 disc: +1 x + [ +1 x^2 +3 k^2 +2 x * k ] <= +40
 lin: +1 s +1 t +1 k +1 u +1 n <= +14
 on: b = 1 ->  +1 x +1 k <= +2
 off: b = 0 ->  +1 s -1 t <= +1
 off_eqneg: b = 0 ->  -1 s +1 t <= -1
\   [bounddisjunction] <semicont_s>: bounddisjunction(<s> <= 0, <s> >= 2);
\   [bounddisjunction] <semicont_t>: bounddisjunction(<t> <= 0, <t> >= 3);
\   [bounddisjunction] <semicont_u>: bounddisjunction(<u> <= 0, <u> >= 2);
Bounds
 0 <= b <= 1
 k free
 0 <= t <= 7
 0 <= w1 <= 3
 -1 <= w2 <= 2
 -2 <= w3 <= 2
 0 <= s <= 9
 quadobjvar free
 -3 <= x <= 5
Binaries
 b
Generals
 k t n
SOS
 one: S1:: w1:1 w2:2
 two: S2:: w1:1.5 w2:2.5 w3:3
End
