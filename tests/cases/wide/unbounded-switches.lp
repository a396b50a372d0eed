\ No big-M exists for any of these constraints.
Minimize
 obj: - 6 x + 8 y - 4 s + 3 b - 10 v + [ 2 x^2 + 2 y^2 + 2 s^2 + 2 v^2 ] / 2
Subject To
 shut: b = 0 -> v - s <= 1
Bounds
 x free
 y free
 v free
 s >= 3
Binary
 b
Semi-continuous
 s
SOS
 either: S1:: x:1 y:2
End
