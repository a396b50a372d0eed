\* Source Pyomo model name=piecewise *\

min 
o:
+1 y
+1 k
+0.25 x
-1 z(1)
-2 z(2)

s.t.

r_l_q_:
+ [
+1 k ^ 2
+1 k * x
]
>= 1

r_u_q_:
+ [
+1 k ^ 2
+1 k * x
]
<= 9

c_e_f_SOS2_constraint(1)_:
+1 x
-1 f_SOS2_y(1)
-2 f_SOS2_y(2)
-4 f_SOS2_y(3)
= 0

c_e_f_SOS2_constraint(2)_:
+1 y
-1 f_SOS2_y(0)
-3 f_SOS2_y(1)
-2 f_SOS2_y(3)
= 0

c_e_f_SOS2_constraint(3)_:
+1 f_SOS2_y(0)
+1 f_SOS2_y(1)
+1 f_SOS2_y(2)
+1 f_SOS2_y(3)
= 1

bounds
   -inf <= y <= +inf
   -inf <= k <= +inf
   0 <= x <= 4
   0 <= z(1) <= 1
   0 <= z(2) <= 1
   0 <= f_SOS2_y(0) <= +inf
   0 <= f_SOS2_y(1) <= +inf
   0 <= f_SOS2_y(2) <= +inf
   0 <= f_SOS2_y(3) <= +inf
general
  k
SOS

s: S1::
  z(1):1
  z(2):2

f_SOS2_sosconstraint: S2::
  f_SOS2_y(0):1
  f_SOS2_y(1):2
  f_SOS2_y(2):3
  f_SOS2_y(3):4

end
