Maximize
 obj: 2 x + 3 k - 1 s + 0.5 t + 2 b + w1 + 2 w2 - w3 + u + n + [ - 2 x ^2 + 2 x * k ] / 2
Subject To
 disc: x + [ x ^2 + 2 x * k + 3 k ^2 ] <= 40
 lin: s + t + k + u + n <= 14
 on: b = 1 -> x + k <= 2
 off: b = 0 -> s - t = 1
Bounds
 -3 <= x <= 5
 k free
 2 <= s <= 9
 3 <= t <= 7
 u >= 2
 w1 <= 3
 -1 <= w2 <= 2
 -2 <= w3 <= 2
Binaries
 b
Generals
 k t n
Semi-continuous
 s t u
SOS
 one: S1:: w1:1 w2:2
 two: S2:: w1:1.5 w2:2.5 w3:3
End
