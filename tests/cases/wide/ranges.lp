\ A ranged quadratic row and a ranged indicator, each of which binds on the side that MPS gives as a range.
Minimize
 obj: - 3 j - 2 k + z - 60 b
Subject To
 ring: 4 <= [ j^2 + k^2 ] <= 20
 band: b = 1 -> -7 <= z - j <= 1
Bounds
 j free
 k >= -3
 -50 <= z <= 50
Binary
 b
General
 j k
End
