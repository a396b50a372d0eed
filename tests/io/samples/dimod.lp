Minimize
 obj: - 1 a - 2 b(1,2) + 2 c#! - 1.5 w + [ + 4 b(1,2) * a - 4 c#! * a 
 - 12 c#! * b(1,2) + 2 w * w ]/2 - 10 

Subject To 
 lo: + 1 a + 1 b(1,2) + 1 c#!  >= 1.0
 hi: + 1 a + 1 b(1,2) + 1 c#!  <= 2.0
 link: + 1 w - 3 a  <= 0.0

Bounds
 -1.0 <= w <= 3.0

Binary
 a b(1,2) c#!
General

End