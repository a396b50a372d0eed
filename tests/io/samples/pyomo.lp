\* Source Pyomo model name=tiny *\

max 
o:
+10 ONE_VAR_CONSTANT
+2 x(1_1)
+3 x(1_2)
-1 x(2_1)
+1.5 w
+ [
-2 x(1_1) ^ 2
-4 x(1_1) * x(1_2)
+4 x(1_1) * x(2_1)
-2 x(1_2) ^ 2
+12 x(1_2) * x(2_1)
-2 x(2_1) ^ 2
-2 w ^ 2
] / 2

s.t.

r_l_pick_:
+1 x(1_1)
+1 x(1_2)
+1 x(2_1)
>= 1

r_u_pick_:
+1 x(1_1)
+1 x(1_2)
+1 x(2_1)
<= 2

c_u_link_:
-3 x(1_1)
+1 w
<= 0

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   0 <= x(1_1) <= 1
   0 <= x(1_2) <= 1
   0 <= x(2_1) <= 1
   -1 <= w <= 3
binary
  x(1_1)
  x(1_2)
  x(2_1)
end
