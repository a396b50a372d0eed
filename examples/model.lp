\ The model of from_arrays.c. The bracket's coefficients are halved.
Maximize
 profit: 3 x0 + 2 x1 + 4 x2 + [ 10 x0 * x1 - 12 x1 * x2 ] / 2
Subject To
 weight: 2 x0 + 3 x1 + 4 x2 <= 6
Binary
 x0 x1 x2
End
