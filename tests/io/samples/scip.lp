\ SCIP STATISTICS
\   Problem name     : tiny
\   Variables        : 5 (3 binary, 0 integer, 0 implicit integer, 2 continuous)
\   Constraints      : 3
Maximize
 Obj: +2 a +3 b -1 c +1.5 w +1 t +10
Subject to
 pick_lhs: +1 a +1 b +1 c >= +1
 pick_rhs: +1 a +1 b +1 c <= +2
 link: +1 w -3 a <= +0
 defines: +1 t + [ +1 a * a +2 a * b -2 a * c +1 b * b -6 b * c +1 c * c +1 w * w ] <= +0
Bounds
 0 <= a <= 1
 0 <= b <= 1
 0 <= c <= 1
 -1 <= w <= 3
 t free
Binaries
 a b c
End
