\ The weights, not the list, order an SOS2. Members are negative, integer, and in two sets.
Maximize
 obj: 5 a + b - 4 c + 2 d
Subject To
 room: a + b - c + d <= 9
Bounds
 a <= 2.5
 b <= 3
 -3 <= c <= -1
 d <= 6
General
 d
SOS
 near: S2:: a:1 c:30 b:2
 apart: S1:: b:1 d:2
End
